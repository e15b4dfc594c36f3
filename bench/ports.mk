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

# One image for each group of src/, and one for each drive, since all cases together outgrow the
# 128 KB of flash.
G431_DIR := $(BENCH_DIR)/stm32g431
bench_group = $(or $(filter %_drive,$(1)),$(word 3,$(subst /, ,$(wildcard include/salient/*/$(1).h))),other)
bench_in_group = $(foreach name,$(BENCH_CASES),$(if $(filter $(1),$(call bench_group,$(name))),$(name)))
G431_GROUPS := $(sort $(foreach name,$(BENCH_CASES),$(call bench_group,$(name))))
G431_IMAGES := $(G431_GROUPS:%=$(G431_DIR)/%.bin)

$(eval $(call bench_objects,stm32g431,$(ARM_PREFIX)gcc $(CORE_FLAGS_m4f) $(BENCH_FLAGS) -I$(G4_DIR) -ffreestanding -O2 -g))
$(foreach group,$(G431_GROUPS), \
    $(eval $(call bench_list,$(BENCH_DIR)/cases/list/$(group).c,$(call bench_in_group,$(group)))) \
    $(eval $(G431_DIR)/$(group).elf: $(patsubst %,$(G431_DIR)/%.o,$(call bench_in_group,$(group)) list/$(group))))

$(G431_IMAGES:.bin=.elf): $(call bench_harness,stm32g431,ports/bare_metal ports/stm32g431) \
        $(addprefix $(G4_DIR)/,g4_startup.c g4_clock.c g4_registers.h stm32g431.ld) \
        $(BUILD)/arm/m4f-O2/libsalient.a
	$(Q)$(G4_CC) $(G4_FLAGS) $(G4_LINK) $(filter %.c %.o,$^) $(filter %.a,$^) -lgcc -o $@

$(G431_IMAGES): %.bin: %.elf
	$(Q)$(ARM_PREFIX)objcopy -O binary $< $@

bench-stm32g431: $(G431_IMAGES) ## Link the benchmark for an STM32G431, as .elf and .bin; takes ONLY
	$(Q)$(ARM_PREFIX)size $(^:.bin=.elf)
