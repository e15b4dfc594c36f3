# The benchmark. Each bench/cases/NAME.c is run on the host, joined with those results into
# $(BENCH_DIR)/cases/NAME.c, and built into one image a core.

CORES ?= $(ARM_CORES)
LEVEL ?= O2

BENCH_DIR := $(BUILD)/bench
BENCH_ALL_CASES := $(sort $(basename $(notdir $(wildcard bench/cases/*.c))))
BENCH_CASES := $(strip $(foreach name,$(BENCH_ALL_CASES),$(if $(findstring $(ONLY)x,x)$(findstring $(ONLY),$(name)),$(name))))
BENCH_HARNESS := bench_inputs bench_measure bench_run bench_scratch
BENCH_FLAGS := -std=c99 -ffp-contract=fast -ffunction-sections -fdata-sections -Iinclude -Ibench \
               -Ibench/cases $(WARNINGS) -Wdouble-promotion -Wno-missing-field-initializers
LINT_FLAGS += -Ibench/cases

# $(call bench_objects,NAME,COMPILE) gives the rules for the objects under $(BENCH_DIR)/NAME.
define bench_objects
$(BENCH_DIR)/$(1)/%.o: $(BENCH_DIR)/cases/%.c
	@mkdir -p $$(@D)
	$(Q)$(2) -c $$< -o $$@
$(BENCH_DIR)/$(1)/harness/%.o: bench/%.c $(wildcard bench/*.h bench/ports/*.h)
	@mkdir -p $$(@D)
	$(Q)$(2) -c $$< -o $$@
$(BENCH_DIR)/$(1)/harness/%.o: bench/%.S
	@mkdir -p $$(@D)
	$(Q)$(2) -c $$< -o $$@
endef
bench_harness = $(patsubst %,$(BENCH_DIR)/$(1)/harness/%.o,$(BENCH_HARNESS) $(2))

# $(call bench_link_bare,FLASH_ORIGIN,FLASH_LENGTH,RAM_ORIGIN,RAM_LENGTH). The emulated boards are
# all held to the micro:bit's sizes.
bench_link_bare = -nostdlib -Wl,--gc-sections,--defsym=flash_origin=$(1),--defsym=flash_length=$(2) \
                  -Wl,--defsym=ram_origin=$(3),--defsym=ram_length=$(4) -T bench/ports/bare_metal.ld

# The host's results. They have a compiler of their own, since CC may be a cross compiler.
HOST_CC ?= cc
BENCH_HOST_LIB := $(BENCH_DIR)/host/libsalient.a
BENCH_RECORDER := $(filter-out %/bench_run.o,$(call bench_harness,host,tools/record)) $(BENCH_HOST_LIB)
$(eval $(call library,$(BENCH_DIR)/host,$$(HOST_CC),-O2,ar))
$(eval $(call bench_objects,host,$$(HOST_CC) $(BENCH_FLAGS) -O2))

$(BENCH_DIR)/cases/%.c: bench/cases/%.c $(BENCH_RECORDER) bench/tools/generate.sh bench/tools/pins.awk
	@mkdir -p $(@D)
	$(Q)sh bench/tools/generate.sh $< $@ '$(HOST_CC) $(BENCH_FLAGS)' -- $(BENCH_RECORDER)
-include $(wildcard $(BENCH_DIR)/cases/*.d)

# $(call bench_core,CORE,LEVEL) gives the rules for $(BENCH_DIR)/CORE-LEVEL/NAME.elf, what it
# prints (.out) and its figures (.txt and .detail).
define bench_core
$(call bench_objects,$(1)-$(2),$(ARM_PREFIX)gcc $(CORE_FLAGS_$(1)) $(BENCH_FLAGS) -ffreestanding -$(2) -g -DBENCH_ROUTED -DBENCH_ALONE)
$(BENCH_DIR)/$(1)-$(2)/%.elf: $(BENCH_DIR)/$(1)-$(2)/%.o bench/ports/bare_metal.ld \
        $(call bench_harness,$(1)-$(2),ports/bare_metal ports/qemu_arm ports/qemu_arm_timing) \
        $(BUILD)/arm/$(1)-$(2)/libsalient.a
	$(Q)$(ARM_PREFIX)gcc $(CORE_FLAGS_$(1)) $(call bench_link_bare,0,256K,0x20000000,16K) \
	    $$(filter %.o %.a,$$^) -lgcc -o $$@
$(BENCH_DIR)/$(1)-$(2)/%.out: $(BENCH_DIR)/$(1)-$(2)/%.elf bench/tools/emulate.sh
	$(Q)sh bench/tools/emulate.sh $(1) $$< > $$@
$(BENCH_DIR)/$(1)-$(2)/%.txt: $(BENCH_DIR)/$(1)-$(2)/%.out bench/tools/measure.sh
	$(Q)sh bench/tools/measure.sh $(1) $(BENCH_DIR)/cases/$$*.rows $$(basename $$@) \
	    $(BUILD)/arm/$(1)-$(2)/libsalient.a $(ARM_PREFIX) '$(CORE_FLAGS_$(1))' > $$@
$(BENCH_DIR)/$(1)-$(2)/%.detail: $(BENCH_DIR)/$(1)-$(2)/%.txt \
        $(addprefix bench/tools/,detail.sh sites.awk stack.awk)
	$(Q)sh bench/tools/detail.sh $(1) $$(basename $$@) $(ARM_PREFIX) > $$@
endef
$(foreach core,$(ARM_CORES),$(foreach level,O2 Os,$(eval $(call bench_core,$(core),$(level)))))

# $(call bench_files,CORES,LEVELS,SUFFIX)
bench_files = $(foreach core,$(1),$(foreach level,$(2),$(BENCH_CASES:%=$(BENCH_DIR)/$(core)-$(level)/%.$(3))))

.PHONY: bench bench-settings bench-docs
bench-settings:
	$(if $(BENCH_CASES),,$(error ONLY=$(ONLY) matches none of: $(BENCH_ALL_CASES)))
	$(if $(filter-out $(ARM_CORES),$(CORES))$(if $(CORES),,none),$(error CORES takes some of: $(ARM_CORES)))
	$(if $(filter O2 Os,$(LEVEL)),,$(error LEVEL is O2 or Os))
	@for tool in $(ARM_PREFIX)gcc qemu-system-arm; do command -v $$tool >/dev/null || \
	    { echo "$$tool is missing: run make setup-cross" >&2; exit 1; }; done

bench: bench-settings $(call bench_files,$(CORES),$(LEVEL),txt) ## Count instructions under QEMU and check the budgets; takes ONLY, CORES, LEVEL=Os
	$(Q)awk -v csv=$(BUILD)/bench$(filter-out -O2,-$(LEVEL)).csv -v budgets=$(if $(filter O2,$(LEVEL)),1,0) \
	    -f bench/tools/table.awk $(filter %.txt,$^)

ifneq ($(and $(ONLY),$(filter bench-docs,$(MAKECMDGOALS))),)
$(error bench-docs writes every row, so it takes no ONLY)
endif
bench-docs: bench-settings $(call bench_files,$(ARM_CORES),O2 Os,txt) $(call bench_files,$(ARM_CORES),O2,detail) ## Rewrite the tables in docs/benchmarks.md
	$(Q)awk -f bench/tools/docs.awk $(filter %.txt %.detail,$^) docs/benchmarks.md > $(BENCH_DIR)/benchmarks.md
	$(Q)cp $(BENCH_DIR)/benchmarks.md docs/benchmarks.md
