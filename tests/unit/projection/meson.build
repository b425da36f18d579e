unit_tests += {
  'family': files('family.c'),
  'threads': files('threads.c'),
}
