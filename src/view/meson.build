library_sources += files(
  'csv.c',
  'extent.c',
  'georeference.c',
  'job.c',
  'raster/bands.c',
  'raster/grid.c',
  'raster/input.c',
  'raster/mapping.c',
  'raster/mask.c',
  'raster/plan.c',
  'raster/render.c',
  'raster/resample/blocks.c',
  'raster/resample/fast.c',
  'raster/resample/lookup.c',
  'raster/resample/planes.c',
  'raster/resample/resample.c',
  'raster/resample/tile.c',
  'raster/split.c',
  'raster/window.c',
  'source.c',
  'target.c',
  'vector/features.c',
)

simd_sources += files(
)
