library_sources = []
simd_sources = [] # compiled once for each instruction set
sheet_sources = []
program_sources = []

# A folder uses only those before it.
foreach folder : [
  'base', 'text', 'options', 'projection', 'crs', 'geometry', 'view', 'view/shim', 'output', 'job',
  'analysis', 'sheet', 'cli',
]
  subdir(folder)
endforeach

simd_paths = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  simd_paths += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mavx512dq', '-mfma']}
endif

simd_libraries = []
foreach path, flags : simd_paths
  simd_libraries += static_library(
    'simd_' + path, simd_sources,
    c_args: strict_warnings + flags + ['-DTW_PATH=' + path, '-ffp-contract=fast'],
    dependencies: libraries,
    gnu_symbol_visibility: 'hidden',
    include_directories: headers,
  )
endforeach

# The program and the tests use more than the public API, so they link this.
internal_library = static_library(
  'triwarp_internal', library_sources,
  c_args: strict_warnings,
  cpp_args: strict_cpp_warnings,
  dependencies: libraries,
  gnu_symbol_visibility: 'hidden',
  include_directories: headers,
  link_whole: simd_libraries,
)
internal = declare_dependency(
  dependencies: libraries,
  include_directories: headers,
  link_with: internal_library,
)

libtriwarp = shared_library(
  'triwarp',
  dependencies: libraries,
  install: true,
  link_args: cc.get_supported_link_arguments(
    '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  ),
  link_whole: internal_library,
  version: meson.project_version(),
)
install_headers(
  files(
    '../include/triwarp/distortion.h', '../include/triwarp/projection.h',
    '../include/triwarp/status.h', '../include/triwarp/transformer.h',
    '../include/triwarp/triwarp.h', '../include/triwarp/warp.h',
  ),
  subdir: 'triwarp',
)
import('pkgconfig').generate(
  name: 'triwarp',
  description: 'Trimetric, mixed and classic map projections, clipped to their domains',
  libraries: ['-L${libdir}', '-ltriwarp'],
  requires: 'gdal',
)

program_libraries = [internal] + (pango.found() ? [pango, cairo, png] : [])
commands = declare_dependency(
  dependencies: program_libraries,
  link_with: static_library(
    'triwarp_commands', program_sources, pango.found() ? sheet_sources : 'sheet/stub.c',
    c_args: strict_warnings,
    dependencies: program_libraries,
  ),
)

manual = executable('triwarp-manual', 'cli/manual.c', c_args: strict_warnings, dependencies: commands)
custom_target(
  output: 'triwarp.1',
  command: [manual, 'man'],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
)
custom_target(
  output: 'triwarp',
  input: 'cli/completion.bash',
  command: [manual, 'completion', '@INPUT@'],
  capture: true,
  install: true,
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
