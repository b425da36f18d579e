library_sources += files(
  'option.c',
)
