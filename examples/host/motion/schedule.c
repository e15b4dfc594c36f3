#include "motion/schedule.h"

#include <math.h>

bool schedule_read(settings *s, const char *key, schedule *out)
{
    size_t count;
    const double *numbers = settings_list(s, key, &count);
    *out = (schedule){0};
    if (count > 1 && count % 2 != 0) {
        return settings_fail(
            s, key, "expected one number, or pairs of time and value; found %zu numbers", count);
    }
    for (size_t i = 0; i + 1 < count; i += 2) {
        const double earliest = i == 0 ? 0 : numbers[i - 2];
        if (numbers[i] < earliest) {
            return settings_fail(s, key, "expected times that rise from 0; found %g after %g",
                                 numbers[i], earliest);
        }
    }
    out->numbers = numbers;
    out->count = count;
    return true;
}

/* Of the line that ends at the pair `to`; a step has none. */
static double slope_before(const double *to)
{
    const double duration = to[0] - to[-2];
    return duration > SCHEDULE_INSTANT ? (to[1] - to[-1]) / duration : 0;
}

double schedule_at(schedule *plan, double t, double *slope)
{
    *slope = 0;
    if (plan->count < 2) {
        return plan->count == 1 ? plan->numbers[0] : 0;
    }
    const size_t points = plan->count / 2;
    while (plan->passed < points && plan->numbers[2 * plan->passed] <= t + SCHEDULE_INSTANT) {
        plan->passed++;
    }
    if (plan->passed == 0) {
        return plan->numbers[1];
    }
    const double *from = &plan->numbers[2 * (plan->passed - 1)];
    if (plan->passed < points) {
        *slope = slope_before(from + 2);
    }
    return from[1] + *slope * (t - from[0]);
}

double schedule_peak(const schedule *plan)
{
    double peak = 0;
    for (size_t i = plan->count == 1 ? 0 : 1; i < plan->count; i += 2) {
        peak = fmax(peak, fabs(plan->numbers[i]));
    }
    return peak;
}

double schedule_peak_slope(const schedule *plan)
{
    double peak = 0;
    for (size_t i = 2; i < plan->count; i += 2) {
        peak = fmax(peak, fabs(slope_before(&plan->numbers[i])));
    }
    return peak;
}
