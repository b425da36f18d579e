library_sources += files(
  'drivers.c',
  'files.c',
  'pipeline.c',
  'pool.c',
  'sphere.c',
  'status.c',
  'strings.c',
)
