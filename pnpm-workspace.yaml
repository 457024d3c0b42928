packages:
  - apps/*
  - packages/*
  - examples

confirmModulesPurge: false
updateNotifier: false
onlyBuiltDependencies:
  - esbuild

# Only its React wrapper needs these, and the page does not use that.
overrides:
  flame-chart-js>react: "-"
  flame-chart-js>react-dom: "-"
  flame-chart-js>use-resize-observer: "-"
