/**
 * @file
 * @brief Why an init or design function refused its settings.
 */
#ifndef SALIENT_CORE_STATUS_H
#define SALIENT_CORE_STATUS_H

#ifdef __cplusplus
extern "C" {
#endif

/** The kind of fault in a config. In settings, NaN, infinity and sizes from 2^40 are all bad. */
typedef enum {
    SAL_OK = 0,          /**< The settings are accepted. */
    SAL_BAD_POINTER,     /**< A required pointer is null. */
    SAL_BAD_SAMPLE_TIME, /**< The sample time is not above zero, or too long for the machine. */
    SAL_BAD_RANGE,       /**< A minimum lies above its maximum, or a share outside 0 to 1. */
    SAL_BAD_LIMIT,       /**< A limit or rating is missing, negative or at odds with another. */
    SAL_BAD_GAIN,        /**< A gain, weight or band is negative or missing. */
    SAL_BAD_BANDWIDTH,   /**< A bandwidth is not above zero, or too high for the sample time. */
    SAL_BAD_RESISTANCE,  /**< The resistance is negative or missing. */
    SAL_BAD_INDUCTANCE,  /**< An inductance is not above zero, or lies on the wrong axis. */
    SAL_BAD_FLUX,        /**< The magnet flux is negative, or missing where one is needed. */
    SAL_BAD_SALIENCY,    /**< The machine has no saliency and no magnet, so it gives no torque. */
    SAL_BAD_POLES,       /**< The number of poles, pole pairs or slots is out of range. */
    SAL_BAD_PHASES,      /**< The number of phases is out of range. */
    SAL_BAD_INERTIA,     /**< The inertia is not above zero. */
    SAL_BAD_FRICTION,    /**< A friction coefficient is negative. */
    SAL_BAD_ANGLE,       /**< An angle or a conduction window is out of range. */
    SAL_BAD_TIME,        /**< A dead time, delay or duration is out of range. */
    SAL_BAD_TABLE,       /**< A table has a wrong size, a bad axis or a bad value. */
    SAL_BAD_MODE,        /**< A choice is unknown, or does not go with another setting. */
    SAL_BAD_ENCODER,     /**< The encoder's counts or counter size are out of range. */
    SAL_BAD_BASE,        /**< A per-unit base is not above zero. */
    SAL_BAD_SCALE,       /**< A value does not fit its fixed-point format at these bases. */
    SAL_BAD_COEFFS       /**< The coefficients are not the result of a successful design. */
} sal_status;

/**
 * Describes @p status in a short English phrase. Never returns null.
 *
 * Cost: about 1 KB of text in flash, if called.
 */
const char *sal_status_text(sal_status status);

#ifdef __cplusplus
}
#endif

#endif
