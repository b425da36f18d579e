unit_tests += {
  'trimetric': files('trimetric.c'),
}
