# `make fuzz` needs clang with libFuzzer. What it finds lands in build/fuzz; copy that into
# tests/fuzz/corpus, which `make test` replays.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 120
FUZZ_DIR := $(BUILD)/fuzz
FUZZ_FLAGS = $(HOST_FLAGS) -Itests -DCSV_MAX_COLUMNS=24 -O1 -g -fno-sanitize-recover=all \
             -fsanitize=address,undefined,float-cast-overflow,fuzzer-no-link
FUZZ_SOURCES := $(wildcard $(patsubst %,$(HOST_DIR)/%/*.c,io scenario run report gen)) \
                $(HOST_TYPES) tests/host/toy.c tests/fuzz/targets.c

$(FUZZ_DIR)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(Q)$(FUZZ_CC) $(FUZZ_FLAGS) -MMD -MP -c $< -o $@
-include $(shell find $(FUZZ_DIR)/obj -name '*.d' 2>/dev/null)

$(FUZZ_DIR)/csv $(FUZZ_DIR)/ini: tests/fuzz/main.c $(FUZZ_SOURCES:%.c=$(FUZZ_DIR)/obj/%.o)
	$(Q)$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -DFUZZ_TARGET=fuzz_$(@F) $^ -lm -o $@

# The real families and the library, in place of toy.c.
FUZZ_MOTOR_OBJECTS := $(patsubst %.c,$(FUZZ_DIR)/obj/%.o,$(HOST_SOURCES) $(LIB_SOURCES) \
                          tests/fuzz/targets.c)
$(FUZZ_DIR)/motor: tests/fuzz/main.c $(FUZZ_MOTOR_OBJECTS)
	$(Q)$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -DFUZZ_TARGET=fuzz_motor $^ -lm -o $@

.PHONY: fuzz fuzz-csv fuzz-ini fuzz-motor
fuzz: fuzz-csv fuzz-ini fuzz-motor ## Fuzz the two readers and the drives' set-up, each for FUZZ_SECONDS (120)

fuzz-csv fuzz-ini fuzz-motor: fuzz-%: $(FUZZ_DIR)/%
	@mkdir -p $<-corpus
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -print_funcs=0 -timeout=10 -verbosity=0 \
	    -print_final_stats=1 -artifact_prefix=$<- $<-corpus tests/fuzz/corpus/$*
