sources = meson.current_build_dir() / 'sources'
unpacked = run_command(
  py, files('sources.py'), 'unpack', sources, get_option('archives'), check: false,
)
if unpacked.returncode() != 0
  error(unpacked.stderr())
endif
meson.add_dist_script(py, files('sources.py'), 'sdist', get_option('archives'))

foreach archive, library : {'looptools': 'LoopTools', 'openloops': 'OneLOop'}
  configure_file(
    input: sources / archive / 'COPYING',
    output: f'@library@.txt',
    copy: true,
    install_dir: py.get_install_dir() / 'looptensor' / 'licenses',
    install_tag: 'python-runtime',
  )
endforeach

# LoopTools

looptools = sources / 'looptools' / 'src'
looptools_names = {
  'A': 'Aget ffca0 ffxa0',
  'B': '''Bcoeff BcoeffAD BcoeffC BcoeffFF Bget ffcb0 ffcb1 ffcb2p ffcdb0 ffcel2 ffdel2 ffxb0
    ffxb1 ffxb2p ffxdb0 ffxdb1''',
  'C': 'C0func C0funcC Cget ffcc0 ffcc0p ffcel3 ffdel3 ffdxc0 ffxc0 ffxc0i ffxc0p ffxc0p0',
  'D': '''D0func D0funcC D0z Dget ffRn ffS2 ffS3n ffT13 ffTn ffd0c ffdcc0 ffdel4 ffxd0 ffxd0h
    ffxd0i ffxd0m0 ffxd0p ffxd0tra ffxdbd''',
  'E': 'E0func Ecoeffa Ecoeffb Eget ffdel5 ffxe0',
  'util': '''Dump Li2 Li2omx auxCD ff2dl2 ffabcd ffbndc ffcli2 ffcrr ffcxr ffcxs3 ffcxs4 ffcxyz
    ffdcxs ffinit fftran ffxli2 ffxxyz ini solve''',
}
also_complex = 'Aget Bget BcoeffFF Cget Dget Eget E0func Ecoeffa Ecoeffb solve Dump Li2 Li2omx'
# LoopTools reads some variables that it never sets, so earlier calls would show in a result.
# Integers start as 0 throughout. Reals start as NaN, which sends a value that uses them to the
# rescue, but only in this file of the boxes: in all files that costs 40% of the time.
reads_unset = 'ffxd0p'
real_files = []
complex_files = []
foreach folder, names : looptools_names
  foreach name : names.split()
    file = looptools / folder / name + '.F'
    if name != reads_unset
      real_files += file
    endif
    if name in also_complex.split()
      complex_files += file
    endif
  endforeach
endforeach

# No other module can replace the libraries' routines, so they may be inlined.
inline = '-fno-semantic-interposition'
looptools_flags = [inline, '-DQUAD=0', '-I' + looptools / 'include', '-w']
looptools_fortran = looptools_flags + [
  '-ffixed-line-length-none', '-fno-range-check', '-DQUADSIZE=16', '-DU77EXT=0', '-finit-integer=0',
]
# -O2 is what the libraries' authors test with.
tested = ['optimization=2', 'werror=false']

looptools_complex = static_library(
  'looptools_complex',
  complex_files,
  fortran_args: looptools_fortran + ['-DCOMPLEXPARA'],
  override_options: tested,
)
looptools_preset = static_library(
  'looptools_preset',
  looptools / 'D' / reads_unset + '.F',
  fortran_args: looptools_fortran + ['-finit-real=nan'],
  override_options: tested,
)
looptools_real = static_library(
  'looptools',
  real_files + [looptools / 'util' / 'cache.c'],
  fortran_args: looptools_fortran,
  c_args: looptools_flags + ['-UNDEBUG', '-DNOUNDERSCORE=0', '-DBIGENDIAN=0'],
  override_options: tested,
)

# OneLOop

oneloop = static_library(
  'oneloop',
  'shims/kind_types.f90',
  sources / 'openloops/lib_src/oneloop/src/avh_olo_qp.f90',
  'shims/oneloop.F90',
  fortran_args: [inline, '-w', '-ffree-line-length-none'],
  override_options: tested,
)

scalar_libraries = declare_dependency(
  sources: files('shims/complex_math.c', 'shims/fortran_runtime.c', 'shims/looptools.c'),
  link_whole: [looptools_real, looptools_preset, looptools_complex, oneloop],
)

# QCDLoop, where one is installed

silence = files('shims/silence.cpp')
qcdloop = disabler()
qcdloop_folder = ''
wanted = get_option('qcdloop')
named_prefix = get_option('qcdloop_prefix')
if wanted.allowed() and add_languages('cpp', required: false, native: false)
  cpp = meson.get_compiler('cpp')
  conda = run_command(py, '-c', 'import os; print(os.getenv("CONDA_PREFIX", ""))', check: true)
  prefixes = [conda.stdout().strip(), py.get_variable('base'), '/usr/local', '/usr']
  # Its pkg-config file can hold relative paths, so we look for the files themselves.
  foreach prefix : named_prefix != '' ? [named_prefix] : prefixes
    if prefix == '' or not import('fs').is_file(prefix / 'include/qcdloop/qcdloop.h')
      continue
    endif
    folders = [prefix / 'lib', prefix / 'lib64']
    found = cpp.find_library('qcdloop', dirs: folders, required: false)
    if found.found()
      qcdloop_folder = ':'.join(folders)
      qcdloop = declare_dependency(
        sources: files('shims/qcdloop.cpp'),
        compile_args: prefix == '/usr' ? [] : ['-I' + prefix / 'include'],
        dependencies: [found, cpp.find_library('quadmath', required: false)],
      )
      break
    endif
  endforeach
endif
if is_disabler(qcdloop) and (wanted.enabled() or (wanted.auto() and named_prefix != ''))
  error(
    'QCDLoop was asked for, but it or a C++ compiler was not found. Install both ' +
    '("conda install -c conda-forge qcdloop compilers"), name its prefix with ' +
    '-Csetup-args=-Dqcdloop_prefix=/the/prefix, or skip it with -Csetup-args=-Dqcdloop=disabled.',
  )
endif
