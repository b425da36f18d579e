cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('unit')
endif
subdir('fuzz')

cli_tests = [
  'batch',
  'commands',
  'docs',
  'files',
  'fit',
  'heights',
  'install',
  'pipeline',
  'plugin',
  'postgis',
  'raster_outputs',
  'released',
  'safety',
  'sheets',
  'sources',
  'vectors',
]
foreach name : cli_tests
  test(
    name, find_program('env'),
    args: ['bats', '--tap', files('cli' / name + '.bats')],
    depends: [program, manual, libtriwarp, plugin],
    env: {'TRIWARP_BUILD': meson.project_build_root(), 'BATS_TEST_TIMEOUT': '600'},
    suite: 'cli',
    timeout: 1800,
  )
endforeach
