#include "drive/windows.h"

#include <math.h>

static const key_spec keys[] = {
    {"report.settle_time", KEY_NUMBER, "s", "[0, inf)", NULL,
     "Means and ripples count from here on. Without it, or if the run ends sooner, from the middle "
     "of the run."},
    {"report.zoom", KEY_LIST, "s", "[0, inf)", NULL,
     "The start and the end of the close-ups of torque and phase currents. Without it, the last "
     "pitch of an SRM, and none of other machines."},
};
const key_table window_keys = KEY_TABLE("Report", keys);

bool report_windows_read(settings *s, report_windows *windows)
{
    const double seconds = settings_number(s, "run.seconds");
    const double sample_time = 1 / settings_number(s, "control.sample_rate");
    *windows = (report_windows){settings_number_or(s, "report.settle_time", INFINITY), 0, 0};
    if (windows->settle_time > seconds - sample_time) {
        windows->settle_time = seconds > 2 * sample_time ? seconds / 2 : 0;
        if (settings_given(s, "report.settle_time")) {
            settings_note(s, "The run ends by report.settle_time, so means count from %g s.",
                          windows->settle_time);
        }
    }
    size_t count = 0;
    const double *zoom = settings_list(s, "report.zoom", &count);
    if (count != 0 && (count != 2 || zoom[0] >= zoom[1])) {
        return settings_fail(s, "report.zoom", "expected two times, the start and then the end");
    }
    if (count != 0 && zoom[0] < seconds) {
        windows->zoom_from = zoom[0];
        windows->zoom_to = zoom[1];
    }
    return true;
}
