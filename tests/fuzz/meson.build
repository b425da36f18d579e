foreach name : ['coordinates', 'projection', 'view']
  executable(
    name, name + '.c',
    build_by_default: get_option('fuzzers'),
    dependencies: internal,
    link_args: '-fsanitize=fuzzer',
  )
endforeach
