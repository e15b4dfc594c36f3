/**
 * @file
 * @brief A ready-wired drive for synchronous machines: one sample in, one PWM command out.
 *
 * Each step reads the shaft, checks the trip limits, runs the motion controller, turns its torque
 * into currents and regulates them, with decoupling and with the output angle advanced for the
 * delay. The outputs stay off until sal_supervisor_start() is called on the drive's `supervisor`.
 */
#ifndef SALIENT_DRIVE_AC_DRIVE_H
#define SALIENT_DRIVE_AC_DRIVE_H

#include <salient/ac/current_loop.h>
#include <salient/ac/dead_time.h>
#include <salient/ac/decoupling.h>
#include <salient/ac/estimator.h>
#include <salient/ac/flux_map.h>
#include <salient/ac/reference.h>
#include <salient/ac/ripple.h>
#include <salient/ac/vector_smc.h>
#include <salient/drive/axis.h>
#include <salient/drive/protection.h>
#include <salient/drive/supervisor.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How the drive follows its setpoint. */
typedef enum {
    SAL_AC_DRIVE_MOTION =
        0,                /**< The axis's controller, the current references, the current loop. */
    SAL_AC_DRIVE_CURRENT, /**< The current loop alone, on the setpoint's dq current. */
    /** Vector sliding mode. Each duty is 0 or 1, whatever the duty limits. It cannot tell an
     * outer controller of the voltage limit, so the axis's controller must be SAL_AXIS_TORQUE. */
    SAL_AC_DRIVE_VECTOR_SMC
} sal_ac_drive_control;

/** Which phase currents are measured. */
typedef enum {
    SAL_AC_DRIVE_TWO_SENSORS = 0, /**< Phases a and b. */
    SAL_AC_DRIVE_THREE_SENSORS,   /**< All three, which lets protection check their sum. */
    /** None: the drive runs on sal_estimator and **cannot see a real overcurrent**. It does not go
     * with a flux map or with vector sliding mode. */
    SAL_AC_DRIVE_NO_SENSORS
} sal_ac_drive_sensors;

/**
 * Settings of an AC drive. Those after `axis` are optional.
 *
 * Each fact is given once. In the nested configs the drive itself fills in the machine's data, the
 * sample time, the PWM period, the current limit, the delay and the sensors; it takes the inertia
 * from `axis` and the duty limits from `current_loop`.
 */
typedef struct {
    sal_machine machine; /**< With a flux map: its greatest incremental inductances. */
    float sample_time;   /**< Seconds between steps, and the PWM period. */
    float current_limit; /**< A, peak: the greatest current reference. */
    sal_protection_config
        protection; /**< The trip limits. Overcurrent must exceed current_limit. */
    sal_axis_config
        axis; /**< Encoder and motion controller. torque_limit defaults to the peak torque. */
    sal_ac_drive_control control; /**< How the setpoint is followed. */
    sal_ac_drive_sensors sensors; /**< Which currents are measured. */
    bool no_delay; /**< Set if duties act from their own sample on, not from the next. */
    /** A, up to current_limit, that turns the rotor during alignment. Default: half the limit, or
     * less where reluctance torque would push the magnet aside. */
    float alignment_current;
    sal_reference_config reference;       /**< Strategy and field weakening. */
    sal_current_loop_config current_loop; /**< Bandwidth and duty limits. */
    sal_dead_time_config dead_time;       /**< Compensated if its dead_time is not 0. */
    sal_flux_map_config flux_map;         /**< Used if its flux_d is not null. */
    sal_ripple_model ripple; /**< Compensated if its slots is not 0. Not with a flux map. */
    sal_vector_smc_config vector_smc; /**< For SAL_AC_DRIVE_VECTOR_SMC. */
} sal_ac_drive_config;

/** What the port measured at one instant. */
typedef struct {
    float current[3];      /**< A, into phases a, b and c. Only those with a sensor are read. */
    float bus_voltage;     /**< V. */
    sal_axis_sample shaft; /**< The position sensor. */
    bool hardware_fault;   /**< Set if the power stage has tripped by itself. */
} sal_ac_drive_sample;

/** What the drive should do. Every value must be finite, used or not. */
typedef struct {
    sal_motion_setpoint motion; /**< Position, speed or torque, as the controller needs. */
    sal_dq current;             /**< A, for SAL_AC_DRIVE_CURRENT. Limited, d first. */
} sal_ac_drive_setpoint;

/** What the port writes to its timer. */
typedef struct {
    sal_abc duty; /**< The share of the period that each upper switch is on, 0 to 1. */
    bool enable;  /**< False: turn all six switches off at once. The duties are then 0. */
} sal_ac_drive_output;

/** How an AC drive is wired, inside a set of coefficients. */
typedef struct {
    sal_ac_drive_control control; /**< As in the config. */
    sal_ac_drive_sensors sensors; /**< As in the config. */
    uint16_t pole_pairs;          /**< 1 to 256. */
    uint16_t alignment_shift; /**< An alignment takes 640·2^alignment_shift samples; 3 to 16. */
    bool no_delay;            /**< As in the config. */
    bool dead_time;           /**< Whether dead time is compensated. */
    bool flux_map;            /**< Whether a flux map is used. */
    bool ripple;              /**< Whether inductance ripple is compensated. */
} sal_ac_drive_wiring;

/** @cond INTERNAL */
typedef struct {
    uint32_t samples;
    int32_t lead;
    sal_angle travel;
    sal_angle travel_from_below;
    sal_angle travel_at_side;
    bool restless;
} sal_ac_alignment;

typedef struct {
    float centre;
    float half_span;
    float scale;
    float lost;
} sal_ac_swing;
/** @endcond */

/** An AC drive. Its documented fields, and theirs, may be read. */
typedef struct {
    sal_supervisor supervisor;   /**< State and faults. Pass it to start, stop, align and clear. */
    sal_dq current;              /**< A, measured or estimated; 0 while the outputs are off. */
    sal_reference_output target; /**< The current reference, its torque and its mode. */
    /** @cond INTERNAL */
    sal_ac_drive_wiring wiring;
    uint16_t periods_on;
    bool plain;
    sal_ac_swing swing;
    float lead_per_speed;
    float speed_per_count;
    float resistance;
    float current_limit;
    float alignment_current;
    sal_dq alignment_share;
    sal_dq voltage_queued;
    sal_ac_alignment alignment;
    sal_decoupling decoupling;
    sal_dead_time dead_time;
    /** @endcond */
    sal_current_loop current_loop; /**< The commanded voltage and its limit. */
    sal_protection protection;     /**< The phase currents and their offsets. */
    sal_axis axis;                 /**< The shaft, the encoder offset and the torque command. */
    sal_reference reference;       /**< The peak torque. */
    sal_ripple ripple;             /**< The share of the ripple that is compensated. */
    sal_vector_smc vector_smc;     /**< Its legs and observed load. */
    /** @cond INTERNAL */
    sal_estimator estimator;
    sal_flux_map flux_map;
    /** @endcond */
} sal_ac_drive;

/**
 * Prepares @p drive, with its outputs off. Returns what the init of a nested module returns,
 * SAL_BAD_MODE for choices that do not go together, SAL_BAD_LIMIT for the alignment current or
 * an overcurrent limit that is too low, or SAL_BAD_SAMPLE_TIME if at overspeed an electrical period
 * would have fewer than four samples; the drive then stays off with SAL_FAULT_SETTINGS.
 *
 * Cost: the inits of its modules. Not for use in an interrupt.
 */
sal_status sal_ac_drive_init(sal_ac_drive *drive, const sal_ac_drive_config *config);

/**
 * Turns @p drive off and forgets its faults, its requests and its current offsets. The shaft's
 * position and the encoder offset are kept.
 *
 * Cost: a few dozen stores. It must not overlap a step.
 */
void sal_ac_drive_reset(sal_ac_drive *drive);

/**
 * Advances one sample. Call it every PWM period, also while the outputs are off. A fault in
 * @p sample, or NaN, infinity or a size from 2^40 in @p setpoint, clears `enable` in this very @p
 * output.
 *
 * Cost: at most the steps of the modules in use, and far less for a reluctance machine with
 * constant inductances under a speed PI. Made for the control interrupt.
 */
void sal_ac_drive_step(sal_ac_drive *drive, const sal_ac_drive_sample *sample,
                       const sal_ac_drive_setpoint *setpoint, sal_ac_drive_output *output);

/**
 * Gives @p drive the gains, limits, machine data and controllers of @p tuned, an instance fresh
 * from sal_ac_drive_init(), as each module's retune does. If the init of
 * @p tuned failed, or it differs in sample time, sensors, pole pairs or delay, nothing changes and
 * the drive trips with SAL_FAULT_SETTINGS.
 *
 * Cost: copies, a few times a step. It must not overlap a step.
 */
void sal_ac_drive_retune(sal_ac_drive *drive, const sal_ac_drive *tuned);

/** The part of a sal_ac_drive_fixed_coeffs that belongs to no module. */
typedef struct {
    sal_ac_drive_wiring wiring;   /**< The choices. */
    sal_gain lead_per_speed;      /**< Electrical angle to the middle of the acting period. */
    sal_gain speed_per_count;     /**< Speed per count of movement in a sample. */
    sal_gain resistance;          /**< Voltage per current. */
    sal_q15 current_limit;        /**< As in the config. */
    sal_q15 alignment_current;    /**< As in the config. */
    sal_dq_fixed alignment_share; /**< Of the current loop's gains, during alignment. */
} sal_ac_drive_fixed_settings;

/** The fixed-point form of a sal_ac_drive_config. The modules that it does not use are zero. */
typedef struct {
    sal_ac_drive_fixed_settings settings;       /**< The drive's own. */
    sal_protection_fixed_coeffs protection;     /**< The trip limits. */
    sal_axis_fixed_coeffs axis;                 /**< Encoder and motion controller. */
    sal_reference_fixed_coeffs reference;       /**< The current references. */
    sal_current_loop_fixed_coeffs current_loop; /**< The current loop. */
    sal_decoupling_fixed_coeffs decoupling;     /**< Its feed-forward. */
    sal_dead_time_fixed_coeffs dead_time;       /**< The dead-time compensation. */
    sal_flux_map_fixed_coeffs flux_map;         /**< The flux map. */
    sal_estimator_fixed_coeffs estimator;       /**< The current estimator. */
    sal_ripple_fixed_coeffs ripple;             /**< The ripple compensation. */
    sal_vector_smc_fixed_coeffs vector_smc;     /**< Vector sliding mode. */
} sal_ac_drive_fixed_coeffs;

/** A sal_ac_drive_sample, per unit. */
typedef struct {
    sal_q15 current[3];          /**< Into phases a, b and c. */
    sal_q15 bus_voltage;         /**< Of base.voltage. */
    sal_axis_fixed_sample shaft; /**< The position sensor. */
    bool hardware_fault;         /**< Set if the power stage has tripped by itself. */
} sal_ac_drive_fixed_sample;

/** A sal_ac_drive_setpoint, per unit. */
typedef struct {
    sal_motion_fixed_setpoint motion; /**< Position, speed or torque. */
    sal_dq_fixed current;             /**< For SAL_AC_DRIVE_CURRENT. */
} sal_ac_drive_fixed_setpoint;

/** A sal_ac_drive_output, per unit. */
typedef struct {
    sal_abc_fixed duty; /**< 0 to 32767, which stands for the whole period. */
    bool enable;        /**< False: turn all six switches off at once. */
} sal_ac_drive_fixed_output;

/** An AC drive in fixed point. Its documented fields, and theirs, may be read. */
typedef struct {
    sal_supervisor supervisor;         /**< State and faults. */
    sal_dq_fixed current;              /**< Measured or estimated. */
    sal_reference_fixed_output target; /**< The current reference, its torque and its mode. */
    /** @cond INTERNAL */
    sal_ac_drive_fixed_settings settings;
    uint16_t periods_on;
    sal_dq_fixed voltage_queued;
    sal_ac_alignment alignment;
    sal_decoupling_fixed decoupling;
    sal_dead_time_fixed dead_time;
    /** @endcond */
    sal_current_loop_fixed current_loop; /**< The commanded voltage and its limit. */
    sal_protection_fixed protection;     /**< The phase currents and their offsets. */
    sal_axis_fixed axis;             /**< The shaft, the encoder offset and the torque command. */
    sal_reference_fixed reference;   /**< The peak torque. */
    sal_ripple_fixed ripple;         /**< The share of the ripple that is compensated. */
    sal_vector_smc_fixed vector_smc; /**< Its legs and observed load. */
    /** @cond INTERNAL */
    sal_estimator_fixed estimator;
    sal_flux_map_fixed flux_map;
    /** @endcond */
} sal_ac_drive_fixed;

/** The number of sal_q15 that sal_ac_drive_fixed_design() stores for the config at @p config. */
#define SAL_AC_DRIVE_STORAGE(config)                                                               \
    (SAL_REFERENCE_STORAGE((config)->reference.tables.rows, (config)->reference.tables.columns) +  \
     SAL_FLUX_MAP_STORAGE((config)->flux_map.id.count, (config)->flux_map.iq.count))

/**
 * Computes @p coeffs from @p config and all four bases. Tables are converted into @p storage, which
 * must hold SAL_AC_DRIVE_STORAGE() values and outlive the drive; with no tables it may be null.
 * Fails as sal_ac_drive_init() does, with SAL_BAD_BASE or with SAL_BAD_SCALE; the coefficients are
 * then zero.
 *
 * Cost: the designs of its modules, in float. Run it on the host or at start-up.
 */
sal_status sal_ac_drive_fixed_design(sal_ac_drive_fixed_coeffs *coeffs,
                                     const sal_ac_drive_config *config, const sal_base *base,
                                     sal_q15 *storage);

/**
 * Prepares @p drive from @p coeffs, with its outputs off. Returns SAL_BAD_POINTER or
 * SAL_BAD_COEFFS; the drive then stays off with SAL_FAULT_SETTINGS.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_ac_drive_fixed_init(sal_ac_drive_fixed *drive,
                                   const sal_ac_drive_fixed_coeffs *coeffs);

/** As sal_ac_drive_reset(). Cost: a few dozen stores. */
void sal_ac_drive_fixed_reset(sal_ac_drive_fixed *drive);

/** As sal_ac_drive_step(), per unit. Cost: the steps of the modules in use; no float. */
void sal_ac_drive_fixed_step(sal_ac_drive_fixed *drive, const sal_ac_drive_fixed_sample *sample,
                             const sal_ac_drive_fixed_setpoint *setpoint,
                             sal_ac_drive_fixed_output *output);

/** As sal_ac_drive_retune(), for the same bases. Cost: copies, a few times a step. */
void sal_ac_drive_fixed_retune(sal_ac_drive_fixed *drive, const sal_ac_drive_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
