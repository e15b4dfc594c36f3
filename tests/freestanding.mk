# All of src/ links with -nostdlib -lgcc on each core at each optimisation level, and has no
# .data or .bss.

FREESTANDING := $(foreach core,$(ARM_CORES),$(ARM_LEVELS:%=$(BUILD)/arm/$(core)-%/whole.elf))

$(BUILD)/arm/%/whole.elf: $(BUILD)/arm/%/libsalient.a
	$(Q)$(ARM_PREFIX)gcc $(CORE_FLAGS_$(firstword $(subst -, ,$*))) -nostdlib -Wl,--entry=0 \
	    -Wl,--whole-archive $< -Wl,--no-whole-archive -lgcc -o $@
	$(Q)$(ARM_PREFIX)size $< | awk 'NR > 1 && $$2 + $$3 > 0 { print $$6 " has .data or .bss"; bad = 1 } \
	    END { exit bad }'
	$(Q)! $(ARM_PREFIX)nm -A -u $< | grep -E '__aeabi_(d[a-z0-9]+|[a-z]+2d)$$'
	$(Q)! $(ARM_PREFIX)nm -A -u $< | grep -E '_fixed\.o:.*__aeabi_(f[a-z0-9]+|[a-z]+2f)$$'

.PHONY: test-freestanding
test-cross: test-freestanding
test-freestanding: $(FREESTANDING) ## Link src/ with no libc, no data, no double, no float in fixed point
	@echo "freestanding: $(words $^) builds link"
