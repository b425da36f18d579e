unit_tests += {
  'distortion': files('distortion.c'),
  'fit_targets': files('fit_targets.c', 'regions.c'),
  'fitted': files('fitted.c', 'regions.c'),
  'output_crs': files('output_crs.c'),
}
