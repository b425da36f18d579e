library_sources += files(
  'formats.c',
  'raster.c',
  'raster_writer.c',
  'sidecars.c',
  'staging.c',
  'vector.c',
  'vector_schema.c',
  'vector_sink.c',
  'vector_stream.c',
)
