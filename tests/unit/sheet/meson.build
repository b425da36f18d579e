if pango.found()
  unit_tests += {
    'furniture': files('furniture.c'),
    'lettering': files('lettering.c'),
  }
endif
