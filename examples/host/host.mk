# The salient program. Families, scenarios and data are found by their place in this folder.

HOST_DIR := examples/host
HOST_BUILD := $(BUILD)/host
SALIENT := $(BUILD)/salient
HOST_FLAGS := -std=c99 -D_POSIX_C_SOURCE=200809L $(WARNINGS) -Iinclude -I$(HOST_DIR)

HOST_FAMILIES := $(patsubst $(HOST_DIR)/%/family.c,%,$(sort $(wildcard $(HOST_DIR)/*/family.c)))

# The order of the list and the report. A scenario that is not named here comes last.
HOST_ORDERED := $(patsubst %,$(HOST_DIR)/scenarios/%.ini, \
    synrm-speed synrm-strategies synrm-saturated ipm-weakening synrm-sensorless \
    synrm-ripple synrm-ripple-compensated \
    synrm-lq-smc synrm-lq synrm-lq-smc-trapezoid synrm-lq-smc-weakening \
    servo-move servo-single servo-dual servo-cascade servo-regulator \
    $(addprefix pmsm-vector-,comb max min observed weakening) \
    $(addprefix srm-,tsf predictive angle converters speed-pi speed-smc speed-smc-integral 6-4 12-8))
HOST_EMBEDDED := $(HOST_ORDERED) \
                 $(filter-out $(HOST_ORDERED),$(sort $(wildcard $(HOST_DIR)/scenarios/*.ini \
                     $(HOST_DIR)/scenarios/machines/*.ini))) \
                 $(sort $(wildcard $(HOST_DIR)/data/*.csv))
HOST_TYPES := $(HOST_BUILD)/generated/types.c
HOST_SOURCES := $(filter-out $(HOST_DIR)/tools/%,$(sort $(wildcard $(HOST_DIR)/*/*.c \
                    $(HOST_DIR)/*/*/*.c))) \
                $(HOST_TYPES) $(HOST_BUILD)/generated/builtins.c $(HOST_BUILD)/generated/families.c
host_objects = $(patsubst %.c,$(HOST_BUILD)/obj/%.o,$(1))

# Not empty if CC and CFLAGS make programs that run here. Left alone, they do.
ifeq ($(origin CC) $(origin CFLAGS),default file)
HOST_NATIVE := yes
else
HOST_NATIVE := $(shell sh $(HOST_DIR)/tools/is-native.sh $(CC) $(CFLAGS) $(LDFLAGS))
endif

# $(call host_stamp,NAME,TEXT) gives a file that changes when the text does.
define host_stamp
$(HOST_BUILD)/$(1).stamp: FORCE
	@mkdir -p $$(@D)/generated
	@echo '$(2)' | cmp -s - $$@ || echo '$(2)' > $$@
endef
$(eval $(call host_stamp,flags,$$(CC) $$(CPPFLAGS) $$(CFLAGS) $$(LDFLAGS)))
$(eval $(call host_stamp,headers,$(LIB_HEADERS)))
$(eval $(call host_stamp,embedded,$(HOST_EMBEDDED)))
$(eval $(call host_stamp,families,$(HOST_FAMILIES)))

$(HOST_BUILD)/obj/%.o: %.c $(HOST_BUILD)/flags.stamp
	@mkdir -p $(@D)
	$(Q)$(CC) $(HOST_FLAGS) $(CPPFLAGS) $(CFLAGS) $(HOST_MATH) -MMD -MP -c $< -o $@
-include $(shell find $(HOST_BUILD)/obj -name '*.d' 2>/dev/null)

# The program tests for NaN with isnan, whatever CFLAGS asks of the library.
HOST_MATH := $(if $(filter -Ofast -ffast-math -ffinite-math-only,$(CFLAGS)),-fno-fast-math)
host_link = $(CC) $(CFLAGS) $(LDFLAGS) $^ -lm -o $@

$(HOST_BUILD)/reflect: $(call host_objects,$(addprefix $(HOST_DIR)/,tools/reflect.c io/arena.c \
                           io/error.c io/text.c))
	$(Q)$(host_link)

$(HOST_TYPES): $(HOST_BUILD)/reflect $(LIB_HEADERS) $(HOST_BUILD)/headers.stamp
	$(Q)$< include $(LIB_HEADERS) > $@

$(HOST_BUILD)/generated/builtins.c: $(HOST_DIR)/tools/embed.sh $(HOST_EMBEDDED) \
                                    $(HOST_BUILD)/embedded.stamp
	$(Q)sh $< $(HOST_EMBEDDED) > $@

$(HOST_BUILD)/generated/families.c: $(HOST_BUILD)/families.stamp
	$(Q)printf '%s\n' '#include "scenario/family.h"' \
	    $(HOST_FAMILIES:%='extern const family %_family;') \
	    'const family *const families[] = {$(HOST_FAMILIES:%=&%_family,) NULL};' > $@

$(SALIENT): $(call host_objects,$(HOST_DIR)/main.c $(HOST_SOURCES)) $(LIB)
	$(Q)$(host_link)

$(HOST_BUILD)/key-reference: $(call host_objects,$(HOST_DIR)/tools/key_reference.c \
                                 $(HOST_SOURCES)) $(LIB)
	$(Q)$(host_link)

# docs/scenarios.md down to its marker, and then the keys as they are declared.
$(HOST_BUILD)/scenarios.md: docs/scenarios.md $(HOST_BUILD)/key-reference
	$(Q){ sed '/^<!-- make key-reference/q' $<; $(HOST_BUILD)/key-reference; } > $@

.PHONY: demo key-reference test-key-reference
all: $(if $(HOST_NATIVE),$(SALIENT))

demo: $(SALIENT) ## Run every scenario in both formats and write build/report/index.html
	$(Q)$(SALIENT) demo --out $(BUILD)/report

key-reference: $(HOST_BUILD)/scenarios.md ## Update the list of keys in docs/scenarios.md
	$(Q)cmp -s $< docs/scenarios.md || cp $< docs/scenarios.md

test-package: test-key-reference
test-key-reference: $(HOST_BUILD)/scenarios.md
	$(Q)diff docs/scenarios.md $< || { echo 'Run `make key-reference`.' >&2; exit 1; }
