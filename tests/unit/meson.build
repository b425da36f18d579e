source_dir = '-DSOURCE_DIR="@0@"'.format(meson.project_source_root())
support = static_library(
  'support', 'pixels.c', 'support.c',
  build_by_default: false,
  c_args: source_dir,
  dependencies: [cmocka, commands],
)

foreach name : ['distortion', 'family', 'layers', 'rasters', 'shapes', 'threads', 'trimetric']
  test(
    name,
    executable(
      name, name + '.c',
      build_by_default: false,
      c_args: source_dir,
      dependencies: [cmocka, commands],
      link_with: support,
    ),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    suite: 'unit',
    timeout: 900,
  )
endforeach
