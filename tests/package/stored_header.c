/* Starts the drive of a stored motor.h at rest, and exits with 0 if it runs. */
#if __has_include("motor.h")
#include "motor.h"
#else /* For the linters. */
#include <salient/drive/ac_drive.h>
#define MOTOR_FIXED 0
#define MOTOR_BUS_VOLTAGE 48
static const sal_ac_drive_config motor_config = {.sample_time = 1e-4f};
#endif

#if defined(MOTOR_TYPE_SRM) && MOTOR_FIXED
#define DRIVE(suffix) sal_srm_drive_fixed##suffix
#elif defined(MOTOR_TYPE_SRM)
#define DRIVE(suffix) sal_srm_drive##suffix
#elif MOTOR_FIXED
#define DRIVE(suffix) sal_ac_drive_fixed##suffix
#else
#define DRIVE(suffix) sal_ac_drive##suffix
#endif

#if MOTOR_FIXED
#define SETTINGS motor_coeffs
#define BUS ((sal_q15)(32768 * MOTOR_BUS_VOLTAGE / MOTOR_BASE_VOLTAGE))
#else
#define SETTINGS motor_config
#define BUS MOTOR_BUS_VOLTAGE
#endif

int main(void)
{
    static DRIVE() drive;
    static const DRIVE(_sample) sample = {.bus_voltage = BUS};
    static const DRIVE(_setpoint) setpoint = {.motion = {.speed = 0}};
    DRIVE(_output) output = {.enable = false};
    if (DRIVE(_init)(&drive, &SETTINGS) != SAL_OK) {
        return 1;
    }
    sal_supervisor_start(&drive.supervisor);
    for (int k = 0; k < 2 * SAL_PROTECTION_CALIBRATION_SAMPLES; k++) {
        DRIVE(_step)(&drive, &sample, &setpoint, &output);
    }
    return output.enable ? 0 : 1;
}
