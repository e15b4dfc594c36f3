# Salient. `make help` lists the targets. Each folder keeps its own rules in a .mk file.

BUILD ?= build
CFLAGS ?= -O2

# The archiver that belongs to CC, so that a cross build needs only CC and CFLAGS.
ifeq ($(origin AR),default)
AR := $(or $(shell $(CC) -print-prog-name=ar 2>/dev/null),ar)
endif

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes
STRICT_WARNINGS := $(WARNINGS) -Wconversion -Wsign-conversion -Wdouble-promotion -Wcast-qual \
                   -Wmissing-prototypes -Wundef -Wvla

# Every build of the library uses these, the benchmark's included. CFLAGS comes after them.
LIB_FLAGS := -std=c99 -ffreestanding -ffp-contract=fast -ffunction-sections -fdata-sections \
             -Iinclude $(STRICT_WARNINGS)
LIB_SOURCES := $(sort $(wildcard src/*/*.c))
LIB_HEADERS := $(sort $(wildcard include/salient/*.h include/salient/*/*.h))
LIB := $(BUILD)/libsalient.a

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all lib help clean FORCE

# Commands are shown in full with V=1.
Q := $(if $(V),,@)

# $(call library,DIR,CC,FLAGS,AR) gives the rules for DIR/libsalient.a. The objects are built
# again when the compiler or its flags change.
define library
$(1)/lib/flags: FORCE
	@mkdir -p $$(@D)
	@echo '$(2) $(3)' | cmp -s - $$@ || echo '$(2) $(3)' > $$@
$(1)/lib/%.o: src/%.c $(1)/lib/flags
	@mkdir -p $$(@D)
	$(Q)$(2) $(LIB_FLAGS) $(3) -MMD -MP -c $$< -o $$@
$(1)/libsalient.a: $(LIB_SOURCES:src/%.c=$(1)/lib/%.o)
	@rm -f $$@
	$(Q)$(4) rcs $$@ $$^
-include $(LIB_SOURCES:src/%.c=$(1)/lib/%.d)
endef

$(eval $(call library,$(BUILD),$$(CC),$$(CPPFLAGS) $$(CFLAGS),$$(AR)))

all: lib ## Build the library and, unless cross-compiling, the salient program
lib: $(LIB) ## Build build/libsalient.a; set CC and CFLAGS for a cross build

help: ## List these targets
	@sed -n 's/^\([a-z][a-z0-9-]*\):.*## \(.*\)/\1|\2/p' $(filter-out %.d,$(MAKEFILE_LIST)) | \
	    awk -F'|' '{ printf "  %-18s %s\n", $$1, $$2 }'

clean: ## Remove everything that was built
	rm -rf $(BUILD)

include .make/cores.mk
include $(sort $(wildcard examples/*/*.mk)) $(sort $(wildcard bench/*.mk tests/*.mk tests/*/*.mk))
include $(filter-out .make/cores.mk,$(sort $(wildcard .make/*.mk)))
