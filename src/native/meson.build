flags = compiling['LT_REQUIRED'].split() + ['-Wall', '-Wextra']
flags += cc.get_supported_arguments(compiling['LT_OPTIONAL'].split())

# Compiled.export copies the runtime's sources from here.
exported = py.get_install_dir() / 'looptensor' / '_export' / 'runtime'
install_subdir('../native', install_dir: exported, install_tag: 'python-runtime', strip_directory: true)
install_data('../../LICENSE', install_dir: exported, install_tag: 'python-runtime')

tables = custom_target(
  input: 'math/tables.py', output: 'tables.h', command: [py, '@INPUT@', '@OUTPUT@'],
  install: true, install_dir: exported, install_tag: 'python-runtime',
)

is_x86 = host_machine.cpu_family() == 'x86_64'
scheduling = cc.get_supported_arguments(compiling['LT_SCHEDULING'].split())
variants = {}
foreach words : compiling['LT_WORDS'].split()
  foreach name : ['baseline'] + (is_x86 ? compiling['LT_X86_SETS'].split() : [])
    options = compiling.get(f'LT_FOR_@name@', '').split() + scheduling
    options += [f'-DWORDS=@words@', f'-DINSTRUCTION_SET=lt_@name@']
    variants += {f'@name@_@words@': [compiling['LT_KERNEL'], options]}
  endforeach
endforeach
compiled_variants = []
foreach name, variant : variants
  compiled_variants += static_library(
    name, variant[0], tables, c_args: flags + variant[1], gnu_symbol_visibility: 'hidden',
  )
endforeach

bindings = {}
foreach name : ['_native', '_qcdloop', '_silence']
  bindings += {
    name: custom_target(
      input: ['python/bindings.py', 'api.h', 'runtime.h'],
      output: name + '.c',
      command: [py, '@INPUT0@', name, '@OUTPUT@'],
    ),
  }
endforeach

# Only the module's entry point is exported, so another LoopTools or OneLOop in the process
# shares neither routines nor common blocks with ours.
private = cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL', '-Wl,-Bsymbolic')

py.extension_module(
  '_native',
  bindings['_native'],
  tables,
  'kinematics/checks.c',
  'kinematics/doubts.c',
  'kinematics/kinds.c',
  'kinematics/rows.c',
  'kinematics/shells.c',
  'ladder/integrals.c',
  'ladder/ladder.c',
  'ladder/repeats.c',
  'ladder/rung.c',
  'ladder/tensors.c',
  'ladder/terms.c',
  'libraries/calls.c',
  'libraries/compare.c',
  'libraries/direct.c',
  'libraries/lock.c',
  'libraries/present.c',
  'python/calls.c',
  'python/inspection.c',
  'runner/machine.c',
  'runner/once.c',
  'runner/table.c',
  c_args: flags,
  gnu_symbol_visibility: 'hidden',
  link_with: compiled_variants,
  link_args: private,
  link_language: has_sources ? 'fortran' : 'c',
  dependencies: [scalar_libraries, dependency('threads'), cc.find_library('m')],
  install: true,
  subdir: 'looptensor',
)

# A module of its own, so that the rest still imports if QCDLoop is removed later.
if not is_disabler(qcdloop)
  py.extension_module('_silence', bindings['_silence'], silence, install: true, subdir: 'looptensor')
  py.extension_module(
    '_qcdloop',
    bindings['_qcdloop'],
    cpp_args: qcdloop_flags,
    build_rpath: ':'.join(qcdloop_folders),
    install_rpath: ':'.join(qcdloop_folders),
    dependencies: qcdloop,
    install: true,
    subdir: 'looptensor',
  )
endif
