/* The mechanical half of a run, for every family: shaft, load, encoder, reference and the figures
 * of motion. A family lists MOTION_KEY_TABLES among its tables, and then:
 *
 *     motion_axis_config(s, sample_time, peak_torque, &config.axis);        (for `gen` too)
 *     motion *m = motion_start(s, &config.axis, fixed ? &base : NULL, idle_speed, rec);
 *     motion_plots(m);
 *     motion_initial_state(m, &position, &speed);
 *     each sample:  in = motion_sample(m, t, position, &speed, torque, slip);
 *                   step the drive with in->sample and in->setpoint;
 *                   motion_record(m, torque_ref);  recorder_row(rec, t);
 *                   integrate with motion_acceleration(m, speed, torque);
 *     motion_figures(m);
 *
 * Positions and speeds are mechanical, in rad and rad/s. Before t = 0, while a drive calibrates,
 * the reference waits and nothing counts toward the figures. */
#ifndef HOST_MOTION_MOTION_H
#define HOST_MOTION_MOTION_H

#include <salient/drive/axis.h>

#include "run/recorder.h"
#include "scenario/settings.h"

extern const key_table shaft_keys;     /* motor.inertia, the frictions, and [load] */
extern const key_table reference_keys; /* [reference] */
extern const key_table encoder_keys;   /* [encoder] */
extern const key_table axis_keys;      /* [motion] */
#define MOTION_KEY_TABLES &shaft_keys, &reference_keys, &encoder_keys, &axis_keys

/* The greatest speed that the reference, the dynamometer or the initial state asks for; 0 if none
 * names one. */
double motion_top_speed(settings *s);

/* The reference key that counts; reference.speed if none is given. */
const char *motion_reference_key(settings *s);

/* Whether that reference is a speed, as opposed to a torque or a position. */
bool motion_follows_speed(settings *s);

/* Fills in `config` and checks it. `peak_torque` is the default of motion.torque_limit. The
 * controller is SAL_AXIS_TORQUE exactly if the reference is a torque. */
bool motion_axis_config(settings *s, double sample_time, double peak_torque,
                        sal_axis_config *config);

/* Fails the run if `config` does not fit fixed point. motion_start calls it; `gen` should too. */
bool motion_axis_fits(settings *s, const sal_axis_config *config, const sal_base *base);

typedef struct motion motion;

/* What the controller gets in one sample. Only the pair of the run's format is filled in. */
typedef struct {
    sal_axis_sample sample;
    sal_motion_setpoint setpoint;
    sal_axis_fixed_sample fixed_sample;
    sal_motion_fixed_setpoint fixed_setpoint;
} motion_inputs;

/* `base` is NULL in float. `idle_speed` is the reference of a scenario that gives none. Adds the
 * channels torque_ref, speed, position and load_torque and, where the reference has them,
 * speed_ref, speed_error, position_ref and position_error. NULL once the error is set. */
motion *motion_start(settings *s, const sal_axis_config *config, const sal_base *base,
                     double idle_speed, recorder *rec);

/* Before recorder_start: the plots of speed, and of position where that is controlled. */
void motion_plots(motion *m);

/* Whether the reference is a speed or a position. */
bool motion_is_controlled(const motion *m);

/* Whether a dynamometer holds the shaft throughout. */
bool motion_is_held(const motion *m);

void motion_initial_state(const motion *m, double *position, double *speed);

/* Call once a sample, with the machine's true state and torque. A dynamometer sets *speed. The
 * encoder reads position + slip. */
const motion_inputs *motion_sample(motion *m, double t, double position, double *speed,
                                   double torque, double slip);

/* After the controller's step, with its torque command in N·m. */
void motion_record(motion *m, double torque_ref);

/* dω/dt within the sample that motion_sample last began. */
double motion_acceleration(const motion *m, double speed, double torque);

/* Before a fine row: updates the channels of position and speed. */
void motion_show(motion *m, double position, double speed);

/* After the run: final_speed, torque_step_rms, command_step_rms and, where they apply, rise_time,
 * overshoot, peak_speed_error, peak_position_error, final_position_error and load_dip. */
void motion_figures(const motion *m);

#endif
