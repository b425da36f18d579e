library_sources += files(
  'run.c',
  'transformer.c',
)
