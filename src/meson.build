library_sources = files(
  'base/angle.c',
  'base/pipeline.c',
  'base/pool.c',
  'base/sphere.c',
  'base/status.c',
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
  'geometry/edges.c',
  'geometry/lifter.c',
  'geometry/overlay.c',
  'geometry/paths.c',
  'geometry/projector.c',
  'geometry/refine.c',
  'geometry/rescue.c',
  'geometry/rings.c',
  'geometry/seam.c',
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
