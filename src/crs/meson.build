library_sources += files(
  'approximate.c',
  'datum.c',
  'output_crs.c',
  'polynomial.c',
  'transformation.c',
)
