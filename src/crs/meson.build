library_sources += files(
  'approximate.c',
  'datum.c',
  'exact.c',
  'output_crs.c',
  'pipeline.c',
  'polynomial.c',
  'transformation.c',
)
