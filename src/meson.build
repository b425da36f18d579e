library_sources = files(
  'base/angle.c',
  'base/coordinates.c',
  'base/lines.c',
  'base/pipeline.c',
  'base/pool.c',
  'base/sphere.c',
  'base/status.c',
  'base/table.c',
  'base/text.c',
  'projection/apian2.c',
  'projection/area.c',
  'projection/build.c',
  'projection/classic.c',
  'projection/datum.c',
  'projection/definition.c',
  'projection/domain.c',
  'projection/families.c',
  'projection/fold.c',
  'projection/mix.c',
  'projection/mobius.c',
  'projection/operation.c',
  'projection/params.c',
  'projection/parents.c',
  'projection/placement.c',
  'projection/presets.c',
  'projection/profile.c',
  'projection/projection.c',
  'projection/route.c',
  'projection/seeds.c',
  'projection/slope.c',
  'projection/solver.c',
  'projection/survey.c',
  'projection/triangle.c',
  'projection/trimetric.c',
  'projection/weight.c',
  'projection/simd/select.c',
  'geometry/arcs.c',
  'geometry/boundary.c',
  'geometry/chart.c',
  'geometry/clip.c',
  'geometry/contacts.c',
  'geometry/edges.c',
  'geometry/lifter.c',
  'geometry/overlay.c',
  'geometry/paths.c',
  'geometry/projector.c',
  'geometry/refine.c',
  'geometry/rescue.c',
  'geometry/rings.c',
  'geometry/seam.c',
  'geometry/untangle.c',
  'warp/csv.c',
  'warp/extent.c',
  'warp/files.c',
  'warp/formats.c',
  'warp/georeference.c',
  'warp/job.c',
  'warp/output.c',
  'warp/polynomial.c',
  'warp/record.c',
  'warp/sidecars.c',
  'warp/source.c',
  'warp/standin.c',
  'warp/target.c',
  'warp/transformer.c',
  'warp/raster/bands.c',
  'warp/raster/blocks.c',
  'warp/raster/frame.c',
  'warp/raster/grid.c',
  'warp/raster/input.c',
  'warp/raster/lookup.c',
  'warp/raster/planes.c',
  'warp/raster/quick.c',
  'warp/raster/raster.c',
  'warp/raster/render.c',
  'warp/raster/resample.c',
  'warp/raster/scene.c',
  'warp/raster/split.c',
  'warp/raster/stencil.c',
  'warp/raster/window.c',
  'warp/raster/writer.c',
  'warp/vector/features.c',
  'warp/vector/reproject.c',
  'warp/vector/schema.c',
  'warp/vector/shapes.c',
  'warp/vector/sink.c',
  'warp/vector/stream.c',
  'warp/vector/vector.c',
  'analysis/criteria.c',
  'analysis/factors.c',
  'analysis/fit.c',
  'analysis/fit_rivals.c',
  'analysis/fit_triangle.c',
  'analysis/fit_weights.c',
  'analysis/guide_layer.c',
  'analysis/guides.c',
  'analysis/measure.c',
  'analysis/region.c',
  'analysis/samples.c',
  'analysis/search.c',
  'analysis/surface.c',
)

sheet_sources = files(
  'sheet/atlas.c',
  'sheet/contours.c',
  'sheet/furniture.c',
  'sheet/graticule.c',
  'sheet/image.c',
  'sheet/labels.c',
  'sheet/layers.c',
  'sheet/layout.c',
  'sheet/legend.c',
  'sheet/marks.c',
  'sheet/overlays.c',
  'sheet/page.c',
  'sheet/paper.c',
  'sheet/pen.c',
  'sheet/press.c',
  'sheet/rasters.c',
  'sheet/sheet.c',
  'sheet/style.c',
  'sheet/vectors.c',
)

program_sources = files(
  'cli/console.c',
  'cli/help.c',
  'cli/job.c',
  'cli/json.c',
  'cli/lookup.c',
  'cli/options.c',
  'cli/parse.c',
  'cli/request.c',
  'cli/words.c',
  'cli/batch/plan.c',
  'cli/batch/read.c',
  'cli/batch/resume.c',
  'cli/batch/workers.c',
  'cli/commands/batch.c',
  'cli/commands/coords.c',
  'cli/commands/distortion.c',
  'cli/commands/fit.c',
  'cli/commands/info.c',
  'cli/commands/list.c',
  'cli/commands/make.c',
  'cli/commands/sheet.c',
  'cli/commands/split.c',
  'cli/commands/warp.c',
)

simd_sources = files(
  'projection/simd/chamb.c', 'projection/simd/mattri.c', 'projection/simd/path.c',
  'projection/simd/polar.c',
)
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
    '../include/triwarp/triwarp.h',
  ),
  subdir: 'triwarp',
)
import('pkgconfig').generate(
  name: 'triwarp',
  description: 'Trimetric, mixed and classic map projections, clipped to their domains',
  libraries: ['-L${libdir}', '-ltriwarp'],
  requires: 'gdal',
)

program_libraries = [internal, jansson] + (pango.found() ? [pango, cairo, png] : [])
commands = declare_dependency(
  dependencies: program_libraries,
  link_with: static_library(
    'triwarp_commands', program_sources, pango.found() ? sheet_sources : 'sheet/absent.c',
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
