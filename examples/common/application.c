#include "application.h"

#include "control.h"

#define DEBOUNCE_POLLS (MOTOR_SAMPLE_RATE / 50) /* 20 ms */
#define FIRST_SPEED (MOTOR_BASE_SPEED < 20000.0f ? MOTOR_BASE_SPEED / 20.0f : 1000.0f)

volatile int16_t app_speed;
drive_settings app_settings;
volatile uint16_t app_retune;
const char *volatile app_refusal;

static bool closed;
static uint16_t polls_changed;
static bool aligned;

/* Assigning a struct this large would call memcpy, which the firmware does not link. */
static void copy_settings(volatile unsigned char *to, const unsigned char *from)
{
    for (size_t i = 0u; i < sizeof(drive_settings); i++) {
        to[i] = from[i];
    }
}

bool app_init(void)
{
    static const int16_t first_speed = (int16_t)FIRST_SPEED;
    app_speed = first_speed;
    app_retune = 0u;
    closed = true;
    polls_changed = 0u;
    aligned = false;
    copy_settings((unsigned char *)&app_settings, (const unsigned char *)&DRIVE_GENERATED_SETTINGS);
    app_refusal = control_init(&app_settings);
    return app_refusal == NULL;
}

static void set_speed(int16_t speed)
{
    static drive_setpoint setpoint;
#if MOTOR_FIXED
    static const int64_t per_unit = (int64_t)(2147483648.0f / MOTOR_BASE_SPEED);
    const int64_t wide = speed * per_unit;
    setpoint.motion.speed = (sal_q31)(wide > INT32_MAX   ? INT32_MAX
                                      : wide < INT32_MIN ? INT32_MIN
                                                         : wide);
#else
    setpoint.motion.speed = (float)speed;
#endif
    control_set_setpoint(&setpoint);
}

static bool switch_has_changed(bool switch_closed)
{
    polls_changed = switch_closed == closed ? 0u : (uint16_t)(polls_changed + 1u);
    if (polls_changed < DEBOUNCE_POLLS) {
        return false;
    }
    polls_changed = 0u;
    closed = switch_closed;
    return true;
}

static void start(sal_supervisor *supervisor)
{
    sal_supervisor_clear(supervisor);
    if (!aligned) {
        sal_supervisor_align(supervisor);
    }
    sal_supervisor_start(supervisor);
}

void app_poll(bool switch_closed)
{
    sal_supervisor *supervisor = &control.drive.supervisor;
    set_speed(app_speed);
    if (app_retune != 0u && control.retune_waiting == 0u) {
        app_refusal = control_retune(&app_settings);
        app_retune = 0u;
    }

    if (supervisor->state == SAL_DRIVE_RUNNING) {
        aligned = true;
    } else if ((supervisor->faults & SAL_FAULT_POSITION_JUMP) != 0) {
        aligned = false;
    }
    if (switch_has_changed(switch_closed)) {
        if (closed) {
            start(supervisor);
        } else {
            sal_supervisor_stop(supervisor);
        }
    }
}
