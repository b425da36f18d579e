unit_tests += {
  'densify': files('densify.c'),
  'shapes': files('shapes.c'),
  'solids': files('solids.c'),
  'validity': files('validity.c'),
}
