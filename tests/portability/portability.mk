# The same bits on every target, and the same sources through every compiler.

PORTABLE := $(BUILD)/portability
RISCV_PREFIX ?= riscv64-unknown-elf-
AVR_PREFIX ?= avr-

PORTABILITY_TESTS := test-rules test-compilers test-headers test-vectors test-harness \
                     test-bench-stm32g431 test-cheap-arithmetic
.PHONY: $(PORTABILITY_TESTS) test-vectors-complete
test-cross: $(PORTABILITY_TESTS) test-vectors-complete

test-rules: ## Reject 8-bit types, byte-size assumptions and includes across groups
	$(Q)sh tests/portability/rules.sh $(PORTABLE)/samples

# Compilers. The MSP430 has a 16-bit int. The Cortex-M0 build is linked with nothing but libgcc.

CLANG_M0 := --target=thumbv6m-none-eabi -mcpu=cortex-m0 -fshort-enums -Os
$(eval $(call library,$(PORTABLE)/gcc-c99,gcc,-Werror -O2,ar))
$(eval $(call library,$(PORTABLE)/gcc-c11,gcc,-Werror -std=c11 -DSAL_PORTABLE,ar))
$(eval $(call library,$(PORTABLE)/clang-c99,clang,-Werror $(CLANG_M0),$(ARM_PREFIX)ar))
$(eval $(call library,$(PORTABLE)/clang-c11,clang,-Werror -std=c11,ar))
$(eval $(call library,$(PORTABLE)/clang-msp430,clang,-Werror --target=msp430,ar))

$(PORTABLE)/clang-c99/whole.elf: $(PORTABLE)/clang-c99/libsalient.a
	$(Q)$(ARM_PREFIX)gcc $(CORE_FLAGS_m0) -nostdlib -Wl,--entry=0,-z,noexecstack \
	    -Wl,--whole-archive $< -Wl,--no-whole-archive -lgcc -o $@

test-compilers: $(patsubst %,$(PORTABLE)/%/libsalient.a,gcc-c99 gcc-c11 clang-c11 clang-msp430) $(PORTABLE)/clang-c99/whole.elf ## Build with gcc and clang as C99 and C11, and with a 16-bit int
	@echo "compilers: gcc and clang give no warning as C99 and C11"

# Each header is a translation unit of its own, and is included twice to try its guard.
HEADER_UNITS := $(LIB_HEADERS:include/%.h=$(PORTABLE)/headers/%.c)
HEADER_FLAGS := -fsyntax-only -Werror -Iinclude
CXX_WARNINGS := $(filter-out %-prototypes,$(STRICT_WARNINGS))

$(PORTABLE)/headers/%.c:
	@mkdir -p $(@D)
	@printf '#include <$*.h>\n#include <$*.h>\ntypedef int not_empty;\n' > $@

test-headers: $(HEADER_UNITS) ## Compile each header alone, as C and as C++
	$(Q)gcc -std=c99 $(HEADER_FLAGS) $(STRICT_WARNINGS) $^
	$(Q)clang -std=c11 $(HEADER_FLAGS) $(STRICT_WARNINGS) $^
	$(Q)g++ -x c++ -std=c++11 $(HEADER_FLAGS) $(CXX_WARNINGS) $^
	$(Q)clang -x c++ -std=c++17 $(HEADER_FLAGS) $(CXX_WARNINGS) $^
	$(Q)! grep -L 'extern "C"' $$(grep -l '^[a-z].*(.*[,;]$$' $(LIB_HEADERS)) | sed 's/$$/ lacks extern "C"/' | grep .
	@echo "headers: $(words $^) compile alone as C and as C++"

# Vectors. The host runs them under UBSan, which finds an overflow that all targets would share.

VECTOR_CHECKS := -fsanitize=undefined,float-cast-overflow -fno-sanitize-recover=all
$(eval $(call library,$(BENCH_DIR)/checked,gcc,$(VECTOR_CHECKS) --coverage,ar))
$(eval $(call bench_objects,checked,gcc $(BENCH_FLAGS) -D_POSIX_C_SOURCE=200809L $(VECTOR_CHECKS)))

$(BENCH_DIR)/checked/all.out: $(call bench_program,checked,ports/host) $(BENCH_DIR)/checked/libsalient.a
	$(Q)gcc $(VECTOR_CHECKS) --coverage $^ -o $(@D)/bench
	@rm -f $(@D)/lib/*/*.gcda
	$(Q)$(@D)/bench > $@ || { grep -v 'ok$$' $@; exit 1; }

RV32_FLAGS := -march=rv32imac -misa-spec=2.2 -mabi=ilp32 -O2
$(eval $(call library,$(BENCH_DIR)/rv32,$(RISCV_PREFIX)gcc,$(RV32_FLAGS),$(RISCV_PREFIX)ar))
$(eval $(call bench_objects,rv32,$(RISCV_PREFIX)gcc $(BENCH_FLAGS) $(RV32_FLAGS) -ffreestanding -DBENCH_ALONE))

$(BENCH_DIR)/rv32/%.out: $(BENCH_DIR)/rv32/%.o $(BENCH_DIR)/rv32/libsalient.a \
        $(call bench_harness,rv32,ports/bare_metal ports/qemu_riscv) bench/ports/bare_metal.ld
	$(Q)$(RISCV_PREFIX)gcc $(RV32_FLAGS) $(call bench_link_bare,0x80000000,256K,0x80100000,16K) \
	    $(filter %.o,$^) $(filter %.a,$^) -lgcc -o $(@:.out=.elf)
	$(Q)sh bench/tools/emulate.sh rv32 $(@:.out=.elf) > $@

# GNU C gives the host's results the __flash qualifier. The link leaves 1.5 KB of RAM to the stack.
AVR_FLAGS := -mmcu=atmega1284p -Os
AVR_COMPILE := $(AVR_PREFIX)gcc $(BENCH_FLAGS) $(AVR_FLAGS) -std=gnu99 -DBENCH_ALONE -DBENCH_FIXED_ONLY
$(eval $(call library,$(BENCH_DIR)/avr,$(AVR_PREFIX)gcc,$(AVR_FLAGS),$(AVR_PREFIX)ar))
$(eval $(call bench_objects,avr,$(AVR_COMPILE)))

$(BENCH_DIR)/avr/harness/avr.o: tests/portability/avr.c bench/bench_target.h
	@mkdir -p $(@D)
	$(Q)$(AVR_COMPILE) -c $< -o $@

$(BENCH_DIR)/avr/%.out: $(BENCH_DIR)/avr/%.o $(call bench_harness,avr,avr) $(BENCH_DIR)/avr/libsalient.a
	$(Q)$(AVR_PREFIX)gcc $(AVR_FLAGS) -Wl,--gc-sections,--defsym=__DATA_REGION_LENGTH__=14848 $^ \
	    -o $(@:.out=.elf)
	$(Q)sh bench/tools/emulate.sh avr $(@:.out=.elf) > $@

VECTOR_TARGETS := $(addprefix $(BENCH_DIR)/,m0-O2 m4f-O2 rv32 avr)
test-vectors: $(BENCH_DIR)/checked/all.out $(foreach target,$(VECTOR_TARGETS),$(BENCH_CASES:%=$(target)/%.out)) ## Compare fixed-point bits on the host, M0, M4F, RV32 and AVR; takes ONLY
	$(Q)CASES='$(BENCH_CASES)' sh tests/portability/same_bits.sh $< $(VECTOR_TARGETS)

test-vectors-complete: $(BENCH_DIR)/checked/all.out ## Fail if a fixed-point source file has no vectors
	$(Q)sh tests/portability/complete.sh $(BENCH_DIR)/checked/lib

# The harness itself.
test-harness: $(BENCH_HOST_LIB) $(BENCH_KIT_PARTS)
	@rm -rf $(PORTABLE)/kit
	$(Q)$(call bench_copy_kit,$(PORTABLE)/kit)
	$(Q)sh tests/portability/harness.sh $(PORTABLE)/kit $<

$(PORTABLE)/stm32g431_model: tests/portability/stm32g431_model.c
	@mkdir -p $(@D)
	$(Q)gcc -std=c99 -O2 $< -lunicorn -o $@

$(G431_IMAGES:.bin=.out): %.out: %.bin $(PORTABLE)/stm32g431_model
	$(Q)$(PORTABLE)/stm32g431_model $< > $@
	$(Q)grep -q '^self-check passed$$' $@ || { cat $@; exit 1; }

test-bench-stm32g431: $(G431_IMAGES:.bin=.out)
	@echo "stm32g431: $(words $^) benchmark images pass their self-check in Unicorn"

# The fixed-point current loop has no division and no 64-bit product. Two other rows show that the
# check finds them.
CHEAP_BUILDS := $(ARM_CORES:%=$(BENCH_DIR)/%-O2)
check_cheap = sh tests/portability/cheap_arithmetic.sh $(ARM_PREFIX)objdump
test-cheap-arithmetic: $(foreach name,current_loop saturate trig,$(CHEAP_BUILDS:%=%/$(name).txt))
	$(Q)for image in $(foreach row,saturate.q31_multiply.fixed trig.atan2.float,$(CHEAP_BUILDS:%=%/$(row).step)); do \
	    $(check_cheap) $$image | grep -q . || { echo "nothing found in $$image"; exit 1; }; done
	$(Q)$(check_cheap) $(CHEAP_BUILDS:%=%/current_loop.current_loop.fixed.step)
	@echo "current loop: no division, 64-bit product or float in the fixed-point step"
