unit_tests += {
  'classic': files('agreement.c', 'classic.c'),
  'beyond_proj': files('beyond_proj.c'),
  'datums': files('datums.c'),
  'family': files('family.c'),
  'threads': files('threads.c'),
}

# Too slow for every change, so it is no test; scripts/sweep runs it.
executable(
  'classic_sweep', 'agreement.c', 'sweep.c',
  build_by_default: false,
  c_args: source_dir,
  dependencies: [cmocka, commands],
  link_with: support,
)
