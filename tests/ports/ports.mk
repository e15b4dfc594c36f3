# The ports in closed loop. Each test program is built once for every motor.h that it covers.

PORT_TESTS := $(BUILD)/test/ports
PORT_TEST_FLAGS = $(TEST_FLAGS) -I$(COMMON_DIR)
PORT_TEST_HEADERS := $(wildcard tests/ports/*.h tests/ports/*/*.h $(COMMON_DIR)/*.h \
                         $(G4_DIR)/*.h $(F28_DIR)/*.h $(HOST_DIR)/*/*.h) $(LIB_HEADERS)
PORT_TEST_COMMON := tests/ports/stage.c tests/ports/behaviour.c
PORT_TEST_LINK := $(patsubst %.c,$(BUILD)/test/obj/%.o,$(wildcard tests/ports/rig*.c)) \
                  $(BUILD)/test/libsupport.a $(BUILD)/test/libhost.a $(BUILD)/test/libsalient.a

# $(call chosen_ports,NAMES): the folders of those that ONLY picks.
chosen_ports = $(foreach name,$(1),$(if $(findstring $(ONLY)x,x)$(findstring $(ONLY),ports/$(name)),$(PORT_TESTS)/$(name)))

# $(call port_test,DIR,SCENARIO,SOURCES,FLAGS) gives the rule for DIR/test, with DIR/motor.h.
define port_test
$(1)/test: $(1)/motor.h $(3) $(PORT_TEST_HEADERS) $(PORT_TEST_LINK)
	$(Q)$$(CC) $$(PORT_TEST_FLAGS) $$(SANITIZE) -I$(1) -DSCENARIO='"$(2)"' $(3) $(PORT_TEST_LINK) \
	    $(4) -lcmocka -lm -o $$@
endef

# The C2000 port, on the host.
F28_TEST_SOURCES := $(F28_DIR)/f28_port.c $(COMMON_SOURCES) $(PORT_TEST_COMMON) \
                    $(wildcard tests/ports/c2000/*.c)
define f28_test
$(call motor_header,$(1),$(2),$(3))
$(call port_test,$(1),$(2),$(F28_TEST_SOURCES),-I$(F28_DIR))
endef
$(foreach v,$(PORT_VARIANTS),$(eval $(call f28_test,$(PORT_TESTS)/c2000-$(v),$(F28_DIR)/$(call variant_drive,$(v)).ini,$(call variant_format,$(v)))))

# Generated headers. The second and the fourth machine are tables.
GENERATED_SCENARIOS := synrm-speed tests/ports/generated/synrm-tables.ini srm-6-4 srm-12-8
generated_dir = $(PORT_TESTS)/gen-$(basename $(notdir $(1)))-$(2)
GENERATED := $(foreach name,$(GENERATED_SCENARIOS),$(foreach format,float fixed,$(call generated_dir,$(name),$(format))))
$(foreach name,$(GENERATED_SCENARIOS),$(foreach format,float fixed, \
    $(eval $(call motor_header,$(call generated_dir,$(name),$(format)),$(name),$(format))) \
    $(eval $(call port_test,$(call generated_dir,$(name),$(format)),$(name),tests/ports/generated/test_generated.c,))))

# `make test` runs these.
PORT_TEST_PROGRAMS := $(addsuffix /test,$(call chosen_ports,$(PORT_VARIANTS:%=c2000-%) $(notdir $(GENERATED))))
test: $(PORT_TEST_PROGRAMS)
test: TEST_PROGRAMS += $(PORT_TEST_PROGRAMS)

# The STM32G431 image, in Unicorn.
G4_TEST_SOURCES := $(PORT_TEST_COMMON) $(filter-out %/layout.c,$(wildcard tests/ports/stm32g4/*.c))
define g4_test
$(call g4_firmware,$(1),$(2),$(3))
$(call port_test,$(1),$(2),$(G4_TEST_SOURCES),-I$(G4_DIR) -DFIRMWARE='"$(1)/firmware"' -lunicorn)
$(1)/firmware.symbols: $(1)/firmware.elf $(1)/firmware.bin tests/ports/stm32g4/layout.c
	$(Q)$(G4_CC) $(G4_FLAGS) -I$(1) -c tests/ports/stm32g4/layout.c -o $(1)/layout.o
	$(Q)$(ARM_PREFIX)nm -P $$< $(1)/layout.o > $$@
endef
$(foreach v,$(PORT_VARIANTS),$(eval $(call g4_test,$(PORT_TESTS)/stm32g4-$(v),$(G4_DIR)/$(call variant_drive,$(v)).ini,$(call variant_format,$(v)))))

# The same board with the opposite polarities. Its board.h comes first on the include path.
G4_INVERTED := $(PORT_TESTS)/stm32g4-inverted
$(eval $(call g4_test,$(G4_INVERTED),$(G4_DIR)/ac.ini,fixed))
$(G4_INVERTED)/motor.checked $(G4_INVERTED)/test: $(G4_INVERTED)/board.h
$(G4_INVERTED)/board.h: $(G4_DIR)/board.h
	@mkdir -p $(@D)
	$(Q)sed -e 's/GATE_ON 1/GATE_ON 0/' -e 's/BREAK_LEVEL 0/BREAK_LEVEL 1/' \
	    -e 's/CURRENT_INVERTED 1/CURRENT_INVERTED 0/' $< > $@

G4_TESTS := $(call chosen_ports,$(PORT_VARIANTS:%=stm32g4-%) stm32g4-inverted)

.PHONY: test-firmware test-refusals test-no-soft-float test-c2000-16-bit
test-cross: firmware test-firmware test-refusals test-no-soft-float test-c2000-16-bit

test-firmware: $(G4_TESTS:%=%/test) $(G4_TESTS:%=%/firmware.symbols) ## Run the STM32G431 images in closed loop in Unicorn, and count their interrupts; takes ONLY
	@sh tests/run.sh $(G4_TESTS:%=%/test)
	@grep '^interrupt:' $(G4_TESTS:%=%/test.log) | sed 's|.*/\(stm32g4-[a-z-]*\)/test.log:|\1 |'

test-refusals: $(SALIENT) $(LIB)
	$(Q)sh tests/ports/refusals.sh $^ $(PORT_TESTS)/refusals $(CC) $(CFLAGS)

test-no-soft-float: $(BUILD)/arm/m0-O2/libsalient.a $(GENERATED:%=%/motor.h)
	$(Q)sh tests/ports/generated/no_soft_float.sh $(ARM_PREFIX) $< $(GENERATED)

# The MSP430 has the C28x's 16-bit int.
test-c2000-16-bit: $(PORT_VARIANTS:%=$(PORT_TESTS)/c2000-%/motor.h)
	$(Q)for dir in $(^D); do clang --target=msp430 -ffreestanding -fsyntax-only -Werror $(PORT_FLAGS) \
	    -I$$dir -I$(F28_DIR) $(F28_DIR)/f28_port.c $(COMMON_SOURCES) || exit; done
	@echo "c2000: the port compiles with a 16-bit int"

# Static analysis sees the AC drive in float. A port's own files find their own board.h first.
LINT_FLAGS += -I$(COMMON_DIR) -I$(G4_DIR) -I$(F28_DIR) -I$(PORT_TESTS)/stm32g4-ac-float \
              -DSCENARIO=\"\" -DFIRMWARE=\"\"
lint-inputs: $(PORT_TESTS)/stm32g4-ac-float/motor.h
