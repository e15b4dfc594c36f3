/**
 * @file
 * @brief A whole switched reluctance drive: one sample in, the duty of each switch out.
 *
 * After init the outputs are off. Start, stop, align and clear it through its `supervisor`:
 * `sal_supervisor_start(&drive.supervisor)`. A fault turns the outputs off in the same step.
 */
#ifndef SALIENT_DRIVE_SRM_DRIVE_H
#define SALIENT_DRIVE_SRM_DRIVE_H

#include <salient/drive/axis.h>
#include <salient/drive/protection.h>
#include <salient/srm/commutation.h>
#include <salient/srm/gating.h>
#include <salient/srm/hysteresis.h>
#include <salient/srm/predictive.h>
#include <salient/srm/srm_speed.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How the drive makes torque. */
typedef enum {
    /** Angle control. The torque floor turns the axis's torque into a current. Needs no map. */
    SAL_SRM_DRIVE_ANGLE = 0,
    /** Angle control under a sal_srm_speed, which replaces the axis's controller. Needs no map. */
    SAL_SRM_DRIVE_ANGLE_SPEED,
    /** Angle control on the setpoint's current. Needs no data of the machine but its geometry. */
    SAL_SRM_DRIVE_ANGLE_CURRENT,
    /** Torque sharing with hysteresis. Needs a torque map. */
    SAL_SRM_DRIVE_SHARING,
    /** Predictive PWM. Needs both maps and a sample of delay, and does not go with a C-dump. */
    SAL_SRM_DRIVE_PREDICTIVE
} sal_srm_drive_control;

/**
 * Settings of a drive. It fills in the geometry, sample time and current limit of its parts, and
 * ignores the parts that its control does not use.
 */
typedef struct {
    sal_srm_drive_control control; /**< How it makes torque. */
    sal_srm_geometry geometry;     /**< Phases and rotor poles. Each phase has a current sensor. */
    float sample_time;             /**< Seconds between steps: one PWM period. */
    float current_limit;           /**< A. No reference exceeds it. */
    /** The encoder and the motion controller. Its torque limit is optional, and is cut to what the
     * current limit gives. Angle 0 is where the first phase is aligned. */
    sal_axis_config axis;
    sal_protection_config protection;   /**< The trip limits. Overcurrent must exceed the limit. */
    sal_gating_config gating;           /**< The converter. Optional: an asymmetric half bridge. */
    sal_hysteresis_config hysteresis;   /**< Band and chopping. Alignment always uses them. */
    sal_commutation_config commutation; /**< The windows of angle control. Optional. */
    sal_torque_floor torque_floor;      /**< The machine, for angle control. */
    sal_srm_speed_config speed;         /**< Its law and gains; the rest comes from the axis. */
    sal_torque_sharing_config sharing;  /**< The maps and the window, for the last two controls. */
    float resistance;                   /**< Ω; see sal_predictive_config. */
    float device_drop;                  /**< V; see sal_predictive_config. */
    /** Whether the outputs act as soon as the step returns. By default they act from the next
     * sample on, and the drive looks that far ahead. */
    bool no_delay;
    float alignment_current; /**< A, up to the limit. Optional: half the limit. */
    float alignment_time;    /**< s for the whole alignment, 96 to 2^30 samples. Optional: 3 s. */
} sal_srm_drive_config;

/** What the port measured at the start of a period. */
typedef struct {
    float current[SAL_SRM_MAX_PHASES]; /**< A, offsets included. */
    float bus_voltage;                 /**< V. */
    float capacitor_voltage;           /**< V, of a C-dump. It trips at 17/16 of its limit. */
    sal_axis_sample shaft;             /**< The position sensor. */
    bool hardware_fault;               /**< A break input or a gate driver reports a fault. */
} sal_srm_drive_sample;

/** What the drive should do. Every value must be finite, used or not. */
typedef struct {
    sal_motion_setpoint motion; /**< Position, speed or torque, as the controller needs. */
    float current; /**< A, for SAL_SRM_DRIVE_ANGLE_CURRENT. Its sign is that of the torque. */
} sal_srm_drive_setpoint;

/** What the port writes to its timer. */
typedef struct {
    sal_gating_switches switches; /**< Only 0 and 1, unless the control is predictive. */
    /** If false, every phase switch is 0: turn them off at once, without waiting for the next
     * period. Keep following `switches.shared` for a dump switch, which guards its capacitor. */
    bool enable;
} sal_srm_drive_output;

/** @cond INTERNAL */
typedef struct {
    uint32_t stage_samples;
    uint32_t ramp_step;
    uint32_t sample;
    uint16_t stage;
    int32_t travel;
    int32_t least;
    int32_t most;
} sal_srm_drive_alignment;

typedef struct {
    sal_srm_drive_control control;
    sal_srm_geometry geometry;
    sal_angle stroke;
    sal_angle rotor_stroke;
    bool no_delay;
    bool active;
    bool taking_over;
    bool pulling_back;
    uint32_t short_for;
    sal_srm_drive_alignment alignment;
} sal_srm_drive_course;
/** @endcond */

/** A drive. */
typedef struct {
    sal_supervisor supervisor; /**< Takes the requests, and holds the state and the faults. */
    sal_protection protection; /**< Holds the calibrated currents and their offsets. */
    sal_axis axis;             /**< Holds position, speed, torque command and encoder offset. */
    float reference[SAL_SRM_MAX_PHASES]; /**< A: the phase currents that the last step aimed for. */
    /** @cond INTERNAL */
    sal_srm_drive_course course;
    float alignment_current;
    float stroke_peak;
    float ceiling;
    sal_torque_floor torque_floor;
    sal_srm_speed speed;
    sal_commutation commutation;
    sal_hysteresis hysteresis;
    sal_predictive predictive;
    sal_gating gating;
    /** @endcond */
} sal_srm_drive;

/**
 * Prepares @p drive, with its outputs off. Fails as the init of a part does, with SAL_BAD_MODE for
 * a control that is unknown or does not go with the converter or the delay, with SAL_BAD_LIMIT for
 * the alignment current or too low an overcurrent limit, or with SAL_BAD_TIME for the alignment.
 * Every step then reports SAL_FAULT_SETTINGS.
 *
 * Cost: divisions, roots and passes over the tables. Not for use in an interrupt.
 */
sal_status sal_srm_drive_init(sal_srm_drive *drive, const sal_srm_drive_config *config);

/**
 * Turns @p drive off and forgets its faults, its requests and its current offsets. The shaft's
 * position and the encoder offset are kept.
 *
 * Cost: a few dozen stores. It must not overlap a step.
 */
void sal_srm_drive_reset(sal_srm_drive *drive);

/**
 * Call it every period, also while the outputs are off. It checks @p sample, follows @p setpoint if
 * the drive is running, and writes all of
 * @p output. NaN or infinity in either is a fault.
 *
 * Alignment pulls the rotor to the last two phases and then to the first, and fails unless the
 * encoder sees the last pull as one stroke forward.
 *
 * Cost: the steps of the parts in use. Fit for an interrupt.
 */
void sal_srm_drive_step(sal_srm_drive *drive, const sal_srm_drive_sample *sample,
                        const sal_srm_drive_setpoint *setpoint, sal_srm_drive_output *output);

/**
 * Gives @p drive the control, gains and limits of @p tuned, an instance fresh from
 * sal_srm_drive_init(). State, offsets and the torque command carry on.
 * If that init failed, or was for another sample time, geometry or converter, nothing changes and
 * the drive trips with SAL_FAULT_SETTINGS.
 *
 * Cost: the retunes of the parts. Fit for an interrupt; it must not overlap a step.
 */
void sal_srm_drive_retune(sal_srm_drive *drive, const sal_srm_drive *tuned);

/** The fixed-point form of a sal_srm_drive_config. The parts that it does not use are zero. */
typedef struct {
    sal_srm_drive_control control;            /**< How it makes torque. */
    sal_srm_geometry geometry;                /**< Phases and rotor poles. */
    sal_axis_fixed_coeffs axis;               /**< The encoder and the motion controller. */
    sal_protection_fixed_coeffs protection;   /**< The trip limits. */
    sal_gating_fixed_coeffs gating;           /**< The converter. */
    sal_hysteresis_fixed_coeffs hysteresis;   /**< Band and chopping. */
    sal_commutation_fixed_coeffs commutation; /**< The windows of angle control. */
    sal_torque_floor_fixed torque_floor;      /**< The machine, for angle control. */
    sal_srm_speed_fixed_coeffs speed;         /**< The speed law. */
    sal_predictive_fixed_coeffs predictive;   /**< Torque sharing uses only its `sharing`. */
    bool no_delay;                            /**< As in the config. */
    sal_q15 alignment_current;                /**< Per unit. */
    uint32_t alignment_samples;               /**< The length of the alignment. */
} sal_srm_drive_fixed_coeffs;

/** A sal_srm_drive_sample in fixed point. */
typedef struct {
    sal_q15 current[SAL_SRM_MAX_PHASES]; /**< Per unit, offsets included. */
    sal_q15 bus_voltage;                 /**< Per unit. */
    sal_q15 capacitor_voltage;           /**< Of a C-dump, per unit of the same base. */
    sal_axis_fixed_sample shaft;         /**< The position sensor. */
    bool hardware_fault;                 /**< A break input or a gate driver reports a fault. */
} sal_srm_drive_fixed_sample;

/** A sal_srm_drive_setpoint in fixed point. */
typedef struct {
    sal_motion_fixed_setpoint motion; /**< Position, speed or torque. */
    sal_q15 current;                  /**< For SAL_SRM_DRIVE_ANGLE_CURRENT. */
} sal_srm_drive_fixed_setpoint;

/** A sal_srm_drive_output in fixed point. */
typedef struct {
    sal_gating_fixed_switches switches; /**< Only 0 and 32767, unless the control is predictive. */
    bool enable;                        /**< As in sal_srm_drive_output. */
} sal_srm_drive_fixed_output;

/** A drive in fixed point. */
typedef struct {
    sal_supervisor supervisor;       /**< Takes the requests, and holds the state and the faults. */
    sal_protection_fixed protection; /**< Holds the calibrated currents and their offsets. */
    sal_axis_fixed axis; /**< Holds position, speed, torque command and encoder offset. */
    sal_q15 reference[SAL_SRM_MAX_PHASES]; /**< The phase currents that the last step aimed for. */
    /** @cond INTERNAL */
    sal_srm_drive_course course;
    sal_q15 alignment_current;
    sal_q31 stroke_peak;
    sal_q31 ceiling;
    sal_torque_floor_fixed torque_floor;
    sal_srm_speed_fixed speed;
    sal_commutation_fixed commutation;
    sal_hysteresis_fixed hysteresis;
    sal_predictive_fixed predictive;
    sal_gating_fixed gating;
    /** @endcond */
} sal_srm_drive_fixed;

/** The number of uint16_t that sal_srm_drive_fixed_design() stores for the config at @p config. */
#define SAL_SRM_DRIVE_STORAGE(config) (2ul * (config)->sharing.map.angles * SAL_SRM_MAP_ROW)

/**
 * Computes @p coeffs from @p config and all four bases. Tables are converted into @p storage, which
 * must hold SAL_SRM_DRIVE_STORAGE() values and outlive the drive; for angle control it may be null.
 * Fails as sal_srm_drive_init() and the design of each part do; the coefficients are then zero.
 *
 * Cost: float arithmetic, and about 1 KB of stack. Run it on the host or at start-up.
 */
sal_status sal_srm_drive_fixed_design(sal_srm_drive_fixed_coeffs *coeffs,
                                      const sal_srm_drive_config *config, const sal_base *base,
                                      uint16_t *storage);

/**
 * Prepares @p drive, with its outputs off. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; every step
 * then reports SAL_FAULT_SETTINGS.
 *
 * Cost: no float; two divisions and a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_srm_drive_fixed_init(sal_srm_drive_fixed *drive,
                                    const sal_srm_drive_fixed_coeffs *coeffs);

/** As sal_srm_drive_reset(). Cost: a few dozen stores. */
void sal_srm_drive_fixed_reset(sal_srm_drive_fixed *drive);

/** As sal_srm_drive_step(), per unit. Cost: the steps of the parts in use; no float. */
void sal_srm_drive_fixed_step(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed_sample *sample,
                              const sal_srm_drive_fixed_setpoint *setpoint,
                              sal_srm_drive_fixed_output *output);

/** As sal_srm_drive_retune(), for the same bases. Cost: as there. */
void sal_srm_drive_fixed_retune(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
