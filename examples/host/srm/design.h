/* From a scenario's keys to the settings of the library's SRM drive, in either format. */
#ifndef HOST_SRM_DESIGN_H
#define HOST_SRM_DESIGN_H

#include <salient/drive/srm_drive.h>

#include "drive/setup.h"
#include "srm/converter.h"

extern const key_table srm_control_keys; /* [control], [angle] and [speed] */

typedef struct {
    drive_setup setup;
    converter stage;
    sal_srm_drive_config config;
    sal_srm_drive_fixed_coeffs coeffs; /* In fixed point only. */
    double base_speed; /* rad/s at which the supply needs a stroke to build the greatest flux. */
} srm_design;

/* On success, the drive's init accepts `config` or, if `fixed`, `coeffs`. */
bool srm_design_read(settings *s, bool fixed, srm_design *design);

#endif
