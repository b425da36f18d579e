executable(
  'kernels', 'kernels.c',
  build_by_default: false,
  c_args: strict_warnings,
  dependencies: internal,
)
