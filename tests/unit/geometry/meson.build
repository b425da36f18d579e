unit_tests += {
  'shapes': files('shapes.c'),
  'solids': files('solids.c'),
  'validity': files('validity.c'),
}
