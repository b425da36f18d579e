library_sources += files(
  'driver.c',
  'open.c',
  'project_geometry.c',
  'report.c',
  'run.c',
  'transformer.c',
  'view.c',
  'warp.c',
)
