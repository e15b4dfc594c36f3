# Firmware for an STM32G431: make firmware [DRIVE=srm] [FORMAT=fixed] [MOTOR=my.ini]

include examples/common/common.mk

G4_DIR := examples/stm32g4
G4_BUILD := $(BUILD)/stm32g4
G4_CC := $(ARM_PREFIX)gcc $(CORE_FLAGS_m4f)
G4_FLAGS := $(PORT_FLAGS) -ffreestanding -ffp-contract=fast -ffunction-sections -fdata-sections -O2 -g
G4_LINK := -nostdlib -Wl,--gc-sections -T $(G4_DIR)/stm32g431.ld
G4_SOURCES := $(sort $(wildcard $(G4_DIR)/*.c)) $(COMMON_SOURCES)

# Link-time optimisation merges the float AC drive's step into the interrupt handler.
G4_MERGED := src/drive/ac_drive.c

# $(call g4_firmware,DIR,INI,FORMAT) gives the rules for DIR/firmware.elf and DIR/firmware.bin.
define g4_firmware
$(call port_motor,$(1),$(G4_DIR),$(2),$(3))
$(1)/firmware.elf: $(G4_SOURCES) $(G4_MERGED) $(wildcard $(G4_DIR)/*.h) $(G4_DIR)/stm32g431.ld \
        $(1)/motor.checked $(BUILD)/arm/m4f-O2/libsalient.a
	$(Q)$(G4_CC) $(G4_FLAGS) -flto -I$(1) -I$(G4_DIR) $(G4_LINK) -Wl,-Map=$(1)/firmware.map \
	    $$(filter %.c %.a,$$^) -lgcc -o $$@
$(1)/firmware.bin: $(1)/firmware.elf
	$(Q)$(ARM_PREFIX)objcopy -O binary $$< $$@
endef

$(eval $(call g4_firmware,$(G4_BUILD),$(or $(MOTOR),$(G4_DIR)/$(DRIVE).ini),$(FORMAT)))

.PHONY: firmware
firmware: $(G4_BUILD)/firmware.bin ## Link the STM32G431 firmware; takes DRIVE=srm, FORMAT=fixed, MOTOR=FILE.ini
	$(Q)$(ARM_PREFIX)size $(<:.bin=.elf)
