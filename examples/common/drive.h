/* One set of names for whichever drive and number format `salient gen` wrote into motor.h. */
#ifndef COMMON_DRIVE_H
#define COMMON_DRIVE_H

#include "motor.h"

#if MOTOR_FORMAT_VERSION != 1
#error "motor.h comes from another version of salient gen"
#endif

#ifdef MOTOR_TYPE_SRM
#define DRIVE_IS_SRM 1
#else
#define DRIVE_IS_SRM 0
#endif

#if DRIVE_IS_SRM && MOTOR_FIXED
typedef sal_srm_drive_fixed drive_instance;
typedef sal_srm_drive_fixed_coeffs drive_settings;
typedef sal_srm_drive_fixed_sample drive_sample;
typedef sal_srm_drive_fixed_setpoint drive_setpoint;
typedef sal_srm_drive_fixed_output drive_output;
#define drive_init sal_srm_drive_fixed_init
#define drive_step sal_srm_drive_fixed_step
#define drive_retune sal_srm_drive_fixed_retune
#elif DRIVE_IS_SRM
typedef sal_srm_drive drive_instance;
typedef sal_srm_drive_config drive_settings;
typedef sal_srm_drive_sample drive_sample;
typedef sal_srm_drive_setpoint drive_setpoint;
typedef sal_srm_drive_output drive_output;
#define drive_init sal_srm_drive_init
#define drive_step sal_srm_drive_step
#define drive_retune sal_srm_drive_retune
#elif MOTOR_FIXED
typedef sal_ac_drive_fixed drive_instance;
typedef sal_ac_drive_fixed_coeffs drive_settings;
typedef sal_ac_drive_fixed_sample drive_sample;
typedef sal_ac_drive_fixed_setpoint drive_setpoint;
typedef sal_ac_drive_fixed_output drive_output;
#define drive_init sal_ac_drive_fixed_init
#define drive_step sal_ac_drive_fixed_step
#define drive_retune sal_ac_drive_fixed_retune
#else
typedef sal_ac_drive drive_instance;
typedef sal_ac_drive_config drive_settings;
typedef sal_ac_drive_sample drive_sample;
typedef sal_ac_drive_setpoint drive_setpoint;
typedef sal_ac_drive_output drive_output;
#define drive_init sal_ac_drive_init
#define drive_step sal_ac_drive_step
#define drive_retune sal_ac_drive_retune
#endif

/* A drive_value is a current, a voltage or a duty. */
#if MOTOR_FIXED
typedef sal_q15 drive_value;
#define DRIVE_GENERATED_SETTINGS motor_coeffs
#else
typedef float drive_value;
#define DRIVE_GENERATED_SETTINGS motor_config
#endif

#endif
