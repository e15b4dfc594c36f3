/* All that firmware calls of a drive. It is linked for a Cortex-M0, and never run. */
#include "drive.h"

void least_firmware(const drive_sample *sample, const drive_setpoint *setpoint,
                    drive_output *output);

void least_firmware(const drive_sample *sample, const drive_setpoint *setpoint,
                    drive_output *output)
{
    static drive_instance drive, tuned;
    (void)drive_init(&drive, &DRIVE_GENERATED_SETTINGS);
    (void)sal_status_text(drive_init(&tuned, &DRIVE_GENERATED_SETTINGS));
    sal_supervisor_start(&drive.supervisor);
    drive_step(&drive, sample, setpoint, output);
    drive_retune(&drive, &tuned);
}
