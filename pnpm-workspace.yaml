packages:
  - apps/*
  - packages/*

confirmModulesPurge: false
updateNotifier: false
onlyBuiltDependencies:
  - esbuild
