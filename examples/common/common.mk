# What both ports share: motor.h from an INI file, checked against the port's board.h.

ifndef COMMON_DIR
COMMON_DIR := examples/common
COMMON_SOURCES := $(sort $(wildcard $(COMMON_DIR)/*.c))
PORT_FLAGS := -std=c99 -Iinclude -I$(COMMON_DIR) $(STRICT_WARNINGS)
PORT_VARIANTS := ac-float ac-fixed srm-float srm-fixed

# The choices of `make firmware` and `make c2000`.
DRIVE ?= ac
FORMAT ?= float
ifneq ($(filter firmware c2000,$(MAKECMDGOALS)),)
ifeq ($(filter $(DRIVE)-$(FORMAT),$(PORT_VARIANTS)),)
$(error expected DRIVE=ac or srm and FORMAT=float or fixed, found DRIVE=$(DRIVE) FORMAT=$(FORMAT))
endif
endif

variant_drive = $(firstword $(subst -, ,$(1)))
variant_format = $(lastword $(subst -, ,$(1)))

# $(call motor_header,DIR,SCENARIO,FORMAT) gives the rule for DIR/motor.h. It always runs, since a
# scenario may name other files, and replaces the header only if that changes.
define motor_header
$(1)/motor.h: $(BUILD)/salient FORCE
	@mkdir -p $$(@D)
	$(Q)$(BUILD)/salient gen '$(2)' $(if $(filter fixed,$(3)),--fixed) -o $$(@D)/fresh.h > /dev/null
	@cmp -s $$(@D)/fresh.h $$@ && rm $$(@D)/fresh.h || mv $$(@D)/fresh.h $$@
endef

# $(call port_motor,DIR,PORT,INI,FORMAT) adds DIR/motor.checked, which fails with the reason if the
# motor does not suit PORT/board.h.
define port_motor
$(call motor_header,$(1),$(3),$(4))
$(1)/motor.checked: $(1)/motor.h $(2)/board.h $(wildcard $(COMMON_DIR)/*.h) \
        $(COMMON_DIR)/tools/check_motor.c $(COMMON_DIR)/board_check.c $(LIB)
	$(Q)$$(CC) $(PORT_FLAGS) $$(CFLAGS) -I$(1) -I$(2) $$(filter %.c %.a,$$^) -o $(1)/check_motor
	$(Q)$(1)/check_motor '$(3)' && touch $$@
endef
endif
