library_sources += files(
  'driver.cpp',
  'feature.cpp',
  'raster.cpp',
  'raster_open.c',
  'sink.cpp',
  'vector.cpp',
)
