unit_tests += {
  'shapes': files('shapes.c'),
}
