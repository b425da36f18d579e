unit_tests += {
  'rasters': files('rasters.c'),
  'raster_view': files('view.c'),
  'gdalwarp': files('gdalwarp.c'),
}
