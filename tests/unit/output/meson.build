unit_tests += {
  'faults': files('faults.c', 'folders.c', 'injector.c'),
  'ownership': files('ownership.c', 'folders.c'),
  'redaction': files('redaction.c'),
}
