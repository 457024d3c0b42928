packages:
  - apps/*
  - packages/*
  - examples

confirmModulesPurge: false
updateNotifier: false
onlyBuiltDependencies:
  - esbuild
