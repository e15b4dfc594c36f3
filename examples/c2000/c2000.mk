# motor.h for an F28004x project: make c2000 [DRIVE=srm] [FORMAT=fixed] [MOTOR=my.ini]

include examples/common/common.mk

F28_DIR := examples/c2000
F28_BUILD := $(BUILD)/c2000

$(eval $(call port_motor,$(F28_BUILD),$(F28_DIR),$(or $(MOTOR),$(F28_DIR)/$(DRIVE).ini),$(FORMAT)))

.PHONY: c2000
c2000: $(F28_BUILD)/motor.checked ## Write motor.h for the C2000 port; takes the same as firmware
	@echo "$(F28_BUILD)/motor.h suits $(F28_DIR)/board.h"
