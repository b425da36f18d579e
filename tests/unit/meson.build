source_dir = '-DSOURCE_DIR="@0@"'.format(meson.project_source_root())
support = static_library(
  'support', 'pixels.c', 'support.c',
  build_by_default: false,
  c_args: source_dir,
  dependencies: [cmocka, commands],
)

# Each folder adds the names of its test programs, with their files.
unit_tests = {}
foreach folder : [
  'projection', 'kernels', 'geometry', 'vector', 'raster', 'sources', 'resample', 'output',
  'analysis', 'sheet',
]
  subdir(folder)
endforeach

foreach name, sources : unit_tests
  test(
    name,
    executable(
      name + '_test', sources,
      build_by_default: false,
      c_args: source_dir,
      dependencies: [cmocka, commands],
      link_with: support,
    ),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    suite: 'unit',
    timeout: 1800,
  )
endforeach
