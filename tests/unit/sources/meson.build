unit_tests += {
  'positions': files('positions.c', 'scenes.c'),
  'values': files('values.c'),
}
