# Each library that can be had joins `scalar_libraries`. The package works without any.

required = get_option('libraries').enabled()
scalar_libraries = []
conda = run_command(py, '-c', 'import os; print(os.getenv("CONDA_PREFIX", ""))', check: true)
conda_prefixes = [conda.stdout().strip(), py.get_variable('base')]
meson.add_dist_script(py, files('sources.py'), 'sdist', get_option('archives'))

sources = meson.current_build_dir() / 'sources'
lacking = ''
if get_option('libraries').disabled()
  lacking = 'They are disabled.'
elif not add_languages('fortran', required: false, native: false)
  lacking = ('They need gfortran, which was not found: "sudo apt-get install gfortran" on Debian ' +
    'or Ubuntu, "conda install -c conda-forge compilers" in conda.')
elif meson.get_compiler('fortran').get_id() != 'gcc'
  lacking = 'They need gfortran as the Fortran compiler: set FC=gfortran.'
else
  unpacked = run_command(
    py, files('sources.py'), 'unpack', sources, get_option('archives'), check: false,
  )
  lacking = unpacked.returncode() == 0 ? '' : unpacked.stderr()
endif
has_sources = lacking == ''
if not has_sources and (required or (get_option('libraries').auto() and get_option('archives') != ''))
  error('LoopTools and OneLOop cannot be compiled. ' + lacking)
elif not has_sources
  message('LoopTools and OneLOop are not compiled. ' + lacking)
endif

# No other module can replace the libraries' routines, so they may be inlined. Unfused, they round
# alike on every processor.
library_flags = ['-w', '-ffp-contract=off'] + cc.get_supported_arguments('-fno-semantic-interposition')
# Real and imaginary parts that were stored one by one are slow to load as a vector.
library_flags += '-fno-tree-vectorize'
# -O2 is what the libraries' authors test with. Their faults are not ours to sanitise.
tested = ['optimization=2', 'werror=false']
unsanitised = get_option('b_sanitize') in ['none', ''] ? [] : ['-fno-sanitize=all']
runtime = files('shims/complex_math.c', 'shims/fortran_runtime.c')

# Meson takes files of its build folder only as the outputs of a target.
copy_to = [
  py, '-c', 'import shutil, sys; [shutil.copy(x, sys.argv[1]) for x in sys.argv[2:]]',
]

if has_sources
  foreach archive, library : {'looptools': 'LoopTools', 'openloops': 'OneLOop'}
    custom_target(
      output: f'@library@.txt',
      command: copy_to + ['@OUTPUT@', sources / archive / 'COPYING'],
      install: true,
      install_dir: py.get_install_dir() / 'looptensor' / 'licenses',
      install_tag: 'python-runtime',
    )
  endforeach
  # Its small functions take a tenth of a real integral's time as calls.
  inlining = ['-finline-functions', '--param=max-inline-insns-auto=200']
  scalar_libraries += declare_dependency(
    compile_args: '-DLT_HAS_ONELOOP',
    link_whole: static_library(
      'oneloop',
      'shims/kind_types.f90',
      custom_target(
        output: 'avh_olo_qp.f90',
        command: copy_to + ['@OUTDIR@', sources / 'openloops/lib_src/oneloop/src/avh_olo_qp.f90'],
      ),
      'shims/oneloop.F90',
      fortran_args: library_flags + unsanitised + ['-ffree-line-length-none'] + inlining,
      override_options: tested,
    ),
  )
endif

subdir('looptools')
subdir('qcdloop')
scalar_libraries += declare_dependency(sources: runtime)
