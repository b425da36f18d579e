project(
  'triwarp', ['c', 'cpp'],
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'cpp_std=c++17', 'buildtype=release', 'warning_level=3'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DTW_VERSION="@0@"'.format(meson.project_version()),
  # Nothing reads errno or floating-point traps, and results are the same without them.
  '-fno-math-errno', '-fno-trapping-math',
  language: 'c',
)
strict_warnings = cc.get_supported_arguments(
  '-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wcast-qual',
  '-Wwrite-strings', '-Wformat=2', '-Wundef', '-Wvla',
)
strict_cpp_warnings = meson.get_compiler('cpp').get_supported_arguments(
  '-Wconversion', '-Wshadow', '-Wcast-qual', '-Wformat=2', '-Wundef', '-Wsuggest-override',
)

gdal = dependency('gdal', version: '>= 3.6', include_type: 'system')
libraries = [
  gdal,
  dependency('proj', version: '>= 9.1'),
  dependency('geos', version: '>= 3.11'),
  dependency('sleef', version: '>= 3.5'),
  dependency('lapacke'),
  dependency('nlopt'),
  dependency('netcdf'),
  dependency('jansson'),
  dependency('threads'),
  cc.find_library('m'),
]
pango = dependency('pangocairo', required: get_option('sheets'), include_type: 'system')
cairo = dependency('cairo', required: pango.found(), include_type: 'system')
png = dependency('libpng', required: pango.found(), include_type: 'system')

headers = include_directories('include', 'src')

subdir('src')

program = executable(
  'triwarp', 'src/cli/main.c',
  c_args: strict_warnings,
  dependencies: commands,
  install: true,
)

subdir('plugins')
subdir('bench')
subdir('tests')
executable('example', 'examples/warp.c', c_args: strict_warnings, dependencies: internal)
