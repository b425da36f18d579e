unit_tests += {
  'distortion': files('distortion.c'),
  'fitted': files('fitted.c'),
  'output_crs': files('output_crs.c'),
}
