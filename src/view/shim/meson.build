library_sources += files(
  'raster.cpp',
  'raster_open.c',
)
