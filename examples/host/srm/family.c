#include "scenario/family.h"

#include "drive/sensors.h"
#include "drive/windows.h"
#include "motion/motion.h"
#include "srm/design.h"
#include "srm/maps/magnetics.h"
#include "srm/run.h"

static bool gen(settings *s, number_format format, header *out)
{
    srm_design design;
    if (!srm_design_read(s, format == FORMAT_FIXED, &design)) {
        return false;
    }
    drive_setup_gen(s, &design.setup, out);
    header_integer(out, "phases", design.config.geometry.phases, "Each has a current sensor.");
    header_integer(out, "rotor_poles", design.config.geometry.rotor_poles, "Of the machine.");
    if (format == FORMAT_FIXED) {
        HEADER_STRUCT(out, "coeffs", sal_srm_drive_fixed_coeffs, &design.coeffs,
                      "For sal_srm_drive_fixed_init().");
    } else {
        HEADER_STRUCT(out, "config", sal_srm_drive_config, &design.config,
                      "For sal_srm_drive_init().");
    }
    return true;
}

static const key_table *const tables[] = {&magnetics_keys,
                                          &drive_keys,
                                          &converter_keys,
                                          &srm_control_keys,
                                          &sharing_keys,
                                          MOTION_KEY_TABLES,
                                          &sensor_keys,
                                          &protection_keys,
                                          &window_keys,
                                          &srm_run_keys,
                                          NULL};

const family srm_family = {"Switched reluctance machines", "srm", tables, srm_run, gen};
