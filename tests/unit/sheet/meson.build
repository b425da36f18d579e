if pango.found()
  unit_tests += {
    'lettering': files('lettering.c'),
  }
endif
