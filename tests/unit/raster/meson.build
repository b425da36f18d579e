unit_tests += {
  'rasters': files('rasters.c'),
}
