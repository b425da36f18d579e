# The plug-in is built in a folder of its own, to which GDAL_DRIVER_PATH can point. It holds the whole
# library, so it loads without libtriwarp.
plugin_dir = get_option('plugin_dir')
if plugin_dir == ''
  plugin_dir = gdal.get_variable(pkgconfig: 'libdir') / 'gdalplugins'
endif

plugin = shared_module(
  'gdal_TRIWARP', '../src/plugin/plugin.c',
  c_args: strict_warnings,
  dependencies: internal,
  install: true,
  install_dir: plugin_dir,
  link_args: cc.get_supported_link_arguments(
    '-Wl,--version-script=' + meson.project_source_root() / 'src/plugin/exports.map',
    '-Wl,-z,nodelete', # its threads leave destructors behind
  ),
  name_prefix: '',
)
