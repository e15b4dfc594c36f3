/**
 * @file
 * @brief Decides when a drive's outputs may be on, and latches its faults.
 *
 * One supervisor serves both number formats. Each drive holds one in its `supervisor` field.
 * A request is a store to a 16-bit word that the next step acts on, so the main loop may make
 * requests, and read `state` and `faults`, while the interrupt runs, also on a 16-bit core.
 */
#ifndef SALIENT_DRIVE_SUPERVISOR_H
#define SALIENT_DRIVE_SUPERVISOR_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What a drive is doing. The outputs are on only while it aligns or runs. */
typedef enum {
    SAL_DRIVE_OFF = 0,     /**< Waiting for a request. The state after init. */
    SAL_DRIVE_CALIBRATING, /**< Measuring the current offsets, before the first start. */
    SAL_DRIVE_ALIGNING,    /**< Turning the rotor to find the encoder offset. */
    SAL_DRIVE_RUNNING,     /**< Following the setpoint. */
    SAL_DRIVE_FAULT        /**< A fault is latched. */
} sal_drive_state;

/** The causes of a fault, as bits. */
typedef enum {
    SAL_FAULT_OVERCURRENT = 0x0001,   /**< A phase current passed its limit. */
    SAL_FAULT_OVERVOLTAGE = 0x0002,   /**< The bus voltage passed its upper limit. */
    SAL_FAULT_UNDERVOLTAGE = 0x0004,  /**< The bus voltage was too low, unless the drive was off. */
    SAL_FAULT_OVERSPEED = 0x0008,     /**< The speed passed its limit. */
    SAL_FAULT_NOT_FINITE = 0x0010,    /**< An input was NaN or infinite. */
    SAL_FAULT_POSITION_JUMP = 0x0020, /**< The position moved too far in one sample. */
    SAL_FAULT_CURRENT_SUM = 0x0040,   /**< The phase currents did not sum to zero. */
    SAL_FAULT_CURRENT_OFFSET = 0x0080, /**< Calibration found too large an offset. */
    SAL_FAULT_ALIGNMENT = 0x0100, /**< The encoder did not follow the rotor during alignment. */
    SAL_FAULT_HARDWARE = 0x0200,  /**< The port reported a fault, such as a break input. */
    SAL_FAULT_SETTINGS = 0x0400   /**< The drive's init failed. */
} sal_fault;

/** A supervisor. All zero is a valid one that is off. */
typedef struct {
    volatile uint16_t state;  /**< A sal_drive_state, as of the last step. */
    volatile uint16_t faults; /**< The sal_fault bits of the step that tripped, until cleared. */
    /** @cond INTERNAL */
    volatile uint16_t run_request;
    volatile uint16_t align_request;
    volatile uint16_t clear_request;
    /** @endcond */
} sal_supervisor;

/** Turns @p supervisor off and forgets its faults and requests. Cost: five stores. */
void sal_supervisor_reset(sal_supervisor *supervisor);

/**
 * Asks the drive to run, after calibration and any alignment that was asked for. A fault cancels
 * the request: the drive never restarts by itself.
 *
 * Cost: a store. Safe from the main loop.
 */
void sal_supervisor_start(sal_supervisor *supervisor);

/** Asks for the outputs to go off. The shaft coasts. Cost: two stores. Safe from the main loop. */
void sal_supervisor_stop(sal_supervisor *supervisor);

/**
 * Asks the drive to find its encoder offset. The shaft must be free to turn. A running drive
 * ignores this. Afterwards the drive is off, unless sal_supervisor_start() followed this call.
 *
 * Cost: a store. Safe from the main loop.
 */
void sal_supervisor_align(sal_supervisor *supervisor);

/**
 * Asks for the latched faults to be cleared. A cause that is still there latches again at once.
 *
 * Cost: a store. Safe from the main loop.
 */
void sal_supervisor_clear(sal_supervisor *supervisor);

/**
 * Acts on the requests and on this sample's @p faults, and returns the state for this sample.
 * @p calibrated says whether the current offsets are known. The drives call this themselves.
 *
 * Cost: a few comparisons. For the interrupt only.
 */
sal_drive_state sal_supervisor_step(sal_supervisor *supervisor, uint16_t faults, bool calibrated);

/**
 * Ends an alignment or a calibration, with the @p faults that it found, or 0. The drives call this
 * themselves.
 *
 * Cost: a few stores. For the interrupt only.
 */
void sal_supervisor_finish(sal_supervisor *supervisor, uint16_t faults);

#ifdef __cplusplus
}
#endif

#endif
