unit_tests += {
  'layers': files('layers.c'),
  'ogr2ogr': files('ogr2ogr.c'),
  'vector_views': files('views.c'),
}
