# Meson links the objects that CMakeLists.txt makes, so the two give the same symbols and the same bits.
project(
  'smirnov',
  'c',
  version : run_command('sed', '-n', 's/^version = "\(.*\)"$/\\1/p', files('Cargo.toml'), check : true).stdout().strip(),
  license : 'MIT OR Apache-2.0',
  meson_version : '>=1.1.0',
)

if host_machine.system() == 'windows'
  error('smirnov as a Meson subproject needs a Unix target. On Windows, install it by CMake, and Meson finds that.')
endif

cc = meson.get_compiler('c')
cmake = find_program('cmake', native : true, version : '>=3.16')
cmake_folder = meson.current_build_dir() / 'cmake'
# CMake splits its flags as a shell does.
linkers = {'ld.bfd' : 'bfd', 'ld.gold' : 'gold', 'ld.lld' : 'lld', 'ld.mold' : 'mold'}
link_args = get_option('c_link_args')
if cc.get_linker_id() in linkers
  link_args += '-fuse-ld=' + linkers[cc.get_linker_id()]
endif
cmake_options = []
foreach name, args : {'C' : get_option('c_args'), 'EXE_LINKER' : link_args, 'SHARED_LINKER' : link_args}
  quoted = []
  foreach arg : args
    quoted += '"' + arg.replace('\\', '\\\\').replace('"', '\\"') + '"'
  endforeach
  cmake_options += '-DCMAKE_@0@_FLAGS=@1@'.format(name, ' '.join(quoted))
endforeach
cmake_options += [
  '-DSMIRNOV_OBJECT_DIR=' + meson.current_build_dir(),
  '-DSMIRNOV_CEPHES_PREFIX=' + get_option('cephes_prefix').to_string(),
  '-DSMIRNOV_DEBUG_INFO=' + (get_option('debug_info') or '-g' in get_option('c_args')).to_string(),
  '-DSMIRNOV_RUST_TARGET=' + get_option('triple'),
  '-DSMIRNOV_BUILD_TESTS=OFF',
  '-DSMIRNOV_INSTALL=OFF',
]
if meson.is_cross_build()
  systems = {'darwin' : 'Darwin', 'freebsd' : 'FreeBSD'}
  cmake_options += '-DCMAKE_SYSTEM_NAME=' + systems.get(host_machine.system(), 'Linux')
endif
# Where a cross file names no objcopy, Meson finds this machine's, and CMake's own search is the better one.
objcopy = find_program('objcopy', required : false)
own_objcopy = find_program('objcopy', required : false, native : true)
if objcopy.found() and not (meson.is_cross_build() and own_objcopy.found() and objcopy.full_path() == own_objcopy.full_path())
  cmake_options += '-DCMAKE_OBJCOPY=' + objcopy.full_path()
endif
configured = run_command(
  cmake, '-S', meson.current_source_dir(), '-B', cmake_folder, cmake_options,
  env : {'CC' : ' '.join(cc.cmd_array())},
  check : false,
)
if configured.returncode() != 0
  error(configured.stderr())
endif

# CMake knows what is stale, and leaves the objects alone if nothing is.
objects = custom_target(
  'objects',
  output : ['smirnov.o', 'cephes_smirnov.o', 'cephes_kolmogorov.o', 'one_sided.o', 'others.o'],
  command : [cmake, '--build', cmake_folder, '--target', 'smirnov_cargo'],
  build_always_stale : true,
  build_by_default : false,
  console : true,
)

is_static = get_option('default_library') == 'static'
libm = cc.find_library('m', required : false)
libraries = {
  'static' : static_library(
    'smirnov',
    [objects[1], objects[2], objects[3], objects[4]],
    link_language : 'c',
    pic : true,
    build_by_default : is_static,
  ),
  'shared' : shared_library(
    'smirnov',
    objects[0],
    link_language : 'c',
    dependencies : libm,
    link_args : host_machine.system() == 'darwin' ? [] : '-Wl,--version-script=' + meson.current_build_dir() / 'versions.map',
    version : meson.project_version(),
    build_by_default : not is_static,
    install : not is_static,
  ),
}

install_data('LICENSE-APACHE', 'LICENSE-MIT', 'THIRD-PARTY-NOTICES', install_dir : get_option('datadir') / 'licenses/smirnov')

# The first kind also serves a caller who asks for neither.
foreach kind : is_static ? ['static', 'shared'] : ['shared', 'static']
  library_dep = declare_dependency(
    link_with : libraries[kind],
    dependencies : kind == 'static' ? libm : [],
    include_directories : 'include',
    compile_args : get_option('cephes_prefix') ? ['-DSMIRNOV_CEPHES_PREFIX'] : [],
  )
  meson.override_dependency('smirnov', library_dep, static : kind == 'static')
endforeach
