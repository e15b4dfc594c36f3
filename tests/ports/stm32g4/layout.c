/* Compiled for the target and never linked. The size of each array is one more than the offset of a
 * field that the test reads or writes, so that nm reports it. */
#include "control.h"

#define OFFSET(name, type, field) char offset_##name[offsetof(type, field) + 1]

OFFSET(supervisor, control_state, drive.supervisor);
OFFSET(overspeed, drive_settings, protection.overspeed);
OFFSET(encoder_counts, drive_settings, axis.encoder.counts_per_turn);
#if !DRIVE_IS_SRM
OFFSET(mode, control_state, drive.target.mode);
OFFSET(voltage, control_state, drive.current_loop.voltage);
OFFSET(voltage_limit, control_state, drive.current_loop.voltage_limit);
#endif
