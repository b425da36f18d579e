unit_tests += {
  'loops': files('loops.c'),
  'sums': files('sums.c'),
}
