library_sources += files(
  'drivers.c',
  'files.c',
  'gdal_scope.c',
  'pipeline.c',
  'pool.c',
  'reading.c',
  'redact.c',
  'scratch.c',
  'sphere.c',
  'status.c',
  'strings.c',
  'watch.c',
)
