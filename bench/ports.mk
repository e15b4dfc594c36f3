# The benchmark on the host, on an STM32G431, and as plain files for any other target.

# $(call bench_list,FILE,CASES) gives the rule for a list of cases, rewritten only when it changes.
define bench_list
$(1): FORCE
	@mkdir -p $$(@D)
	@sh bench/tools/list.sh $(2) | cmp -s - $$@ || sh bench/tools/list.sh $(2) > $$@
endef
$(eval $(call bench_list,$(BENCH_DIR)/cases/list/chosen.c,$(BENCH_CASES)))

# $(call bench_program,NAME,PORT): the objects of one program that holds all the chosen cases.
bench_program = $(patsubst %,$(BENCH_DIR)/$(1)/%.o,$(BENCH_CASES) list/chosen) $(call bench_harness,$(1),$(2))

.PHONY: bench-host bench-kit bench-stm32g431

$(eval $(call bench_objects,native,$$(CC) $(BENCH_FLAGS) -D_POSIX_C_SOURCE=200809L -O2))
$(BENCH_DIR)/native/bench: $(call bench_program,native,ports/host) $(LIB)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@

bench-host: $(BENCH_DIR)/native/bench ## Run the benchmark on this computer, in nanoseconds
	$(Q)$<

# $(call bench_copy_kit,DIR)
bench_copy_kit = mkdir -p '$(1)' && \
    cp $(wildcard bench/*.h bench/cases/*.h) $(BENCH_HARNESS:%=bench/%.c) '$(1)' && \
    cp $(BENCH_DIR)/cases/list/chosen.c '$(1)/bench_cases.c' && \
    for name in $(BENCH_CASES); do cp $(BENCH_DIR)/cases/$$name.c '$(1)'/bench_case_$$name.c || exit; done
BENCH_KIT_PARTS := $(BENCH_CASES:%=$(BENCH_DIR)/cases/%.c) $(BENCH_DIR)/cases/list/chosen.c
BENCH_KIT := $(or $(OUT),$(BUILD)/bench-kit)

bench-kit: $(BENCH_KIT_PARTS) ## Write the benchmark as plain files for an IDE; takes OUT and ONLY
	$(Q)$(call bench_copy_kit,$(BENCH_KIT))
	@echo "Add the files in $(BENCH_KIT) to a project that holds src/; see bench_target.h there."
