# The smallest programs that use the library. Each is one file, and needs only -Iinclude.

MINIMAL := $(patsubst examples/%.c,$(BUILD)/%,$(sort $(wildcard examples/minimal/*.c)))

$(MINIMAL): $(BUILD)/minimal/%: examples/minimal/%.c $(LIB)
	@mkdir -p $(@D)
	$(Q)$(CC) -std=c99 $(WARNINGS) -Iinclude $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $^ -o $@

.PHONY: minimal
minimal: $(MINIMAL) ## Build and run the programs in examples/minimal
	$(Q)for program in $^; do printf '%s: ' $$program && $$program || exit; done
