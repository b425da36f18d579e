unit_tests += {
  'mixes': files('mixes.c', 'mix_check.c', 'random_mix.c'),
  'mix_domains': files('mix_domains.c'),
  'mix_parents': files('mix_parents.c'),
  'trimetric': files('trimetric.c'),
}

# Run by scripts/sweep.
executable(
  'mix_sweep', 'mix_sweep.c', 'mix_check.c', 'random_mix.c',
  build_by_default: false,
  c_args: source_dir,
  dependencies: internal,
)
