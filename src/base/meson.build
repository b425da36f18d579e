library_sources += files(
  'drivers.c',
  'files.c',
  'pipeline.c',
  'pool.c',
  'redact.c',
  'sphere.c',
  'status.c',
  'strings.c',
  'watch.c',
)
