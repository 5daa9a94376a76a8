# How the runtime is compiled. Meson reads this file, and so do make and CMake in an exported folder.

# Arithmetic in several words needs every product rounded as written.
LT_REQUIRED = -ffp-contract=off

# Where the compiler has them. Complex products need no special care for infinities: any NaN sends
# the event to the rescue. Nothing reads errno or the floating-point flags, and without them loops
# become vector code.
LT_OPTIONAL = -Wno-psabi -fcx-fortran-rules -fno-math-errno -fno-trapping-math

# These give wrong numbers, and at the link some turn on flush-to-zero for the whole process.
LT_UNSAFE = -Ofast -ffast-math -funsafe-math-optimizations -fassociative-math -freciprocal-math -ffinite-math-only -fno-signed-zeros -fcx-limited-range -fno-protect-parens -fapprox-func -fno-honor-nans -fno-honor-infinities -ffp-model=fast -ffp-model=aggressive -mdaz-ftz -mfpmath=387 -fsingle-precision-constant

# The kernel is compiled for each number of words: for the baseline, and on x86-64 for these sets.
# Their vectors hold 2, 4 and 8 doubles.
LT_KERNEL = runner/kernel.c
LT_WORDS = 1 2 4
LT_X86_SETS = fma avx2 avx512
LT_FOR_fma = -mfma
LT_FOR_avx2 = -mavx2 -mfma
LT_FOR_avx512 = -mavx512f -mavx512dq -mfma

# For the kernel, where the compiler has them: gcc interleaves independent vectors only if asked.
LT_SCHEDULING = -fschedule-insns -fsched-pressure
