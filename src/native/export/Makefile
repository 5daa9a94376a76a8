# Builds libNAME.a and libNAME.so for each export of looptensor in this folder, with gcc or clang.
#
#     make -j 4
#     make clean && make CC=clang CFLAGS=-g
#     make BASELINE_ONLY=1      a third of the time to build, but no FMA, AVX2 or AVX-512

include runtime/options.mk runtime/contents.mk

dropped := $(sort $(filter $(LT_UNSAFE),$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)))
ifneq ($(dropped),)
  $(info looptensor gives wrong numbers with $(dropped), and is built without)
endif
compiler := $(filter-out $(LT_UNSAFE),$(CC) -O3 $(CPPFLAGS) $(CFLAGS))
supported = $(foreach flag,$1,$(shell \
  $(compiler) -Werror $(flag) -fsyntax-only -xc /dev/null 2>/dev/null && echo $(flag)))

# Optimising at the link would expose this code to the caller's flags.
compile := $(compiler) $(LT_REQUIRED) $(call supported,$(LT_OPTIONAL)) -fno-lto -std=gnu11 -fPIC \
  -fvisibility=hidden -Iruntime -include runtime/prefix.h $(if $(BASELINE_ONLY),-DLT_BASELINE_ONLY)
scheduling := $(call supported,$(LT_SCHEDULING))
is_x86 := $(findstring __x86_64__,$(shell $(compiler) -dM -E -xc /dev/null))
sets := baseline $(if $(BASELINE_ONLY),,$(if $(is_x86),$(LT_X86_SETS)))

headers := $(addprefix runtime/,$(LT_HEADERS))
kernels := $(foreach set,$(sets),$(LT_WORDS:%=objects/kernels/$(set).%.o))
common := $(patsubst %.c,objects/runtime/%.o,$(filter-out $(LT_KERNEL),$(LT_SOURCES)))
archives := $(LT_EXPORTS:%=lib%.a)
shared := $(LT_EXPORTS:%=lib%.so)

.PHONY: all clean
.DELETE_ON_ERROR:
all: $(archives) $(shared)

$(archives): lib%.a: objects/%.o $(kernels) $(common)
	rm -f $@ && $(AR) qcs $@ $^

$(shared): lib%.so: objects/%.o $(kernels) $(common)
	$(compiler) -shared $(filter-out $(LT_UNSAFE),$(LDFLAGS)) -o $@ $^ -lm

$(kernels): objects/kernels/%.o: runtime/$(LT_KERNEL) $(headers)
	@mkdir -p $(@D)
	$(compile) $(scheduling) $(LT_FOR_$(basename $*)) -DINSTRUCTION_SET=lt_$(basename $*) \
	  -DWORDS=$(subst .,,$(suffix $*)) -c $< -o $@

$(common) $(LT_EXPORTS:%=objects/%.o): objects/%.o: %.c $(headers)
	@mkdir -p $(@D)
	$(compile) -c $< -o $@

clean:
	rm -rf objects $(archives) $(shared)
