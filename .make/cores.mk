# The Cortex-M cores that the benchmark, the firmware and the link checks build for.

ARM_PREFIX ?= arm-none-eabi-
ARM_CORES := m0 m3 m4f
CORE_FLAGS_m0 := -mthumb -mcpu=cortex-m0
CORE_FLAGS_m3 := -mthumb -mcpu=cortex-m3
CORE_FLAGS_m4f := -mthumb -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16

# $(BUILD)/arm/CORE-LEVEL/libsalient.a, such as build/arm/m4f-O2/libsalient.a.
ARM_LEVELS := O0 Os O2
$(foreach core,$(ARM_CORES),$(foreach level,$(ARM_LEVELS),$(eval $(call library,$(BUILD)/arm/$(core)-$(level),$(ARM_PREFIX)gcc,$(CORE_FLAGS_$(core)) -$(level) -g -fstack-usage,$(ARM_PREFIX)ar))))
