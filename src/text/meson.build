library_sources += files(
  'angle.c',
  'coordinates.c',
  'lines.c',
  'table.c',
  'words.c',
)
