library_sources += files(
  'approximate.c',
  'converter.c',
  'datum.c',
  'exact.c',
  'grids.c',
  'heights.c',
  'options.c',
  'output_crs.c',
  'pipeline.c',
  'polynomial.c',
  'same_map.c',
  'transformation.c',
)
