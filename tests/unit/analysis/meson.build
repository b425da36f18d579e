unit_tests += {
  'distortion': files('distortion.c'),
  'output_crs': files('output_crs.c'),
}
