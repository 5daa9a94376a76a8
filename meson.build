project(
  'looptensor',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=1.3',
  # LoopTools allocates inside an assert, so NDEBUG must never be defined.
  default_options: ['b_ndebug=false'],
)

foreach language, compiler : {'c': 'gcc', 'fortran': 'gfortran'}
  if not add_languages(language, required: false, native: false)
    error(
      f'looptensor compiles its scalar libraries and needs @compiler@, which was not found. ' +
      f'Install it and try again: "sudo apt-get install @compiler@" on Debian or Ubuntu, ' +
      '"conda install -c conda-forge compilers" in conda.',
    )
  endif
endforeach
if meson.get_compiler('fortran').get_id() != 'gcc'
  error('looptensor needs gfortran as its Fortran compiler. Set FC=gfortran and try again.')
endif

cc = meson.get_compiler('c')
py = import('python').find_installation(pure: false)
native_headers = include_directories('src/native')

subdir('extern')
subdir('src/native')

listing = '''
from glob import glob
for folder in "", *glob("**/", root_dir="src/looptensor", recursive=True):
    print(folder + "__pycache__")
'''
caches = run_command(py, '-c', listing, check: true).stdout().split()
install_subdir(
  'src/looptensor',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: caches,
)
