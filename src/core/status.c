#include <salient/core/status.h>

const char *sal_status_text(sal_status status)
{
    switch (status) {
    case SAL_OK:
        return "no fault";
    case SAL_BAD_POINTER:
        return "a required pointer is null";
    case SAL_BAD_SAMPLE_TIME:
        return "the sample time is not above zero, or too long for the machine";
    case SAL_BAD_RANGE:
        return "a minimum lies above its maximum, or a share outside 0 to 1";
    case SAL_BAD_LIMIT:
        return "a limit or rating is missing, negative or at odds with another";
    case SAL_BAD_GAIN:
        return "a gain, weight or band is negative or missing";
    case SAL_BAD_BANDWIDTH:
        return "a bandwidth is not above zero, or too high for the sample time";
    case SAL_BAD_RESISTANCE:
        return "the resistance is negative or missing";
    case SAL_BAD_INDUCTANCE:
        return "an inductance is not above zero, or lies on the wrong axis";
    case SAL_BAD_FLUX:
        return "the magnet flux is negative, or missing where one is needed";
    case SAL_BAD_SALIENCY:
        return "the machine has no saliency and no magnet, so it gives no torque";
    case SAL_BAD_POLES:
        return "the number of poles, pole pairs or slots is out of range";
    case SAL_BAD_PHASES:
        return "the number of phases is out of range";
    case SAL_BAD_INERTIA:
        return "the inertia is not above zero";
    case SAL_BAD_FRICTION:
        return "a friction coefficient is negative";
    case SAL_BAD_ANGLE:
        return "an angle or a conduction window is out of range";
    case SAL_BAD_TIME:
        return "a dead time, delay or duration is out of range";
    case SAL_BAD_TABLE:
        return "a table has a wrong size, a bad axis or a bad value";
    case SAL_BAD_MODE:
        return "a choice is unknown, or does not go with another setting";
    case SAL_BAD_ENCODER:
        return "the encoder's counts or counter size are out of range";
    case SAL_BAD_BASE:
        return "a per-unit base is not above zero";
    case SAL_BAD_SCALE:
        return "a value does not fit its fixed-point format at these bases";
    case SAL_BAD_COEFFS:
        return "the coefficients are not the result of a successful design";
    }
    return "unknown status";
}
