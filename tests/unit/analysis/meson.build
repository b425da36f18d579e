unit_tests += {
  'distortion': files('distortion.c'),
}
