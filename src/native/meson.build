# Double-double arithmetic needs every product rounded as written.
flags = ['-ffp-contract=off', '-Wno-psabi']
flags += cc.get_supported_arguments(
  # Complex products need no special care for infinities: any NaN sends the event to the rescue.
  '-fcx-fortran-rules',
  # The rest let the loops of block.h become vector code. Nothing reads errno or the
  # floating-point flags, and two passes of gcc would put branches and calls into these loops.
  '-fno-math-errno',
  '-fno-trapping-math',
  '-fno-tree-pre',
  '-fno-tree-loop-distribute-patterns',
)

# Symptoms come from numbers below 2, so a maximum can be one instruction.
finite = ['-ffinite-math-only', '-fno-signed-zeros']
variants = {
  'baseline': ['kernel.c', ['-DKERNEL=lt_kernel_baseline']],
  'real': ['symptoms.c', finite],
  'widths': ['symptoms.c', finite + ['-DWIDTHS']],
  'wide': ['bubble.c', ['-DWIDE']],
}
if host_machine.cpu_family() == 'x86_64'
  variants += {'avx2': ['kernel.c', ['-DKERNEL=lt_kernel_avx2', '-mavx2', '-mfma']]}
  flags += '-DLT_HAVE_AVX2'
endif
compiled_variants = []
foreach name, variant : variants
  compiled_variants += static_library(
    name, variant[0], c_args: flags + variant[1], gnu_symbol_visibility: 'hidden',
  )
endforeach

bindings = {}
foreach name : ['_native', '_qcdloop', '_silence']
  bindings += {
    name: custom_target(
      input: ['bindings.py', 'api.h'],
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
  'arrange.c',
  'arrays.c',
  'bubble.c',
  'checks.c',
  'elementary.c',
  'integrals.c',
  'kinematics.c',
  'libraries.c',
  'noise.c',
  'probes.c',
  'reduce.c',
  'runner.c',
  'scalars.c',
  'shadow.c',
  'shells.c',
  'trust.c',
  c_args: flags,
  gnu_symbol_visibility: 'hidden',
  link_with: compiled_variants,
  link_args: private,
  link_language: 'fortran',
  dependencies: [
    scalar_libraries,
    dependency('threads'),
    cc.find_library('m'),
    cc.find_library('quadmath', required: false),
  ],
  install: true,
  subdir: 'looptensor',
)

# A module of its own, so that the rest still imports if QCDLoop is removed later.
if not is_disabler(qcdloop)
  py.extension_module('_silence', bindings['_silence'], silence, install: true, subdir: 'looptensor')
  py.extension_module(
    '_qcdloop',
    bindings['_qcdloop'],
    cpp_args: cpp.get_supported_arguments('-fext-numeric-literals'),
    link_args: '-Wl,-rpath,' + qcdloop_folder,
    dependencies: qcdloop,
    install: true,
    subdir: 'looptensor',
  )
endif
