unit_tests += {
  'mixes': files('mixes.c', 'mix_check.c'),
  'trimetric': files('trimetric.c'),
}

# Run by scripts/sweep.
executable(
  'mix_sweep', 'mix_sweep.c', 'mix_check.c',
  build_by_default: false,
  c_args: source_dir,
  dependencies: internal,
)
