/* Spoils each field of a drive's config, bases and coefficients in turn. The drive must either
 * refuse them and stay off, or run with duties and current references within their limits. The
 * host program's type descriptions list the fields, so new ones are covered too. */
#include <salient/drive/ac_drive.h>
#include <salient/drive/srm_drive.h>

#include <stdio.h>
#include <string.h>

#include "gen/reflect.h"
#include "support/check.h"
#include "support/srm_machine.h"

#define STEPS (SAL_PROTECTION_CALIBRATION_SAMPLES + 40)

static const float floats[] = {NAN, INFINITY, -1, 0, 1e-40f, 2e-38f, 1e-11f, 1e-4f, 1e5f, 1e12f};
static const int64_t integers[] = {0, 1, -1, 7, 31, 62, INT16_MAX, INT16_MIN, INT32_MAX, INT32_MIN};

static char spoiled[200];
static long runs;

#define require(condition)                                                                         \
    ((condition) ? (void)0 : (print_error("%s: %s\n", spoiled, #condition), fail()))

static void store(const reflect_type *type, char *at, size_t choice)
{
    const int64_t whole = type->kind == REFLECT_BOOL ? integers[choice] & 1 : integers[choice];
    const int16_t half = (int16_t)whole;
    const int32_t word = (int32_t)whole;
    const bool flag = whole != 0;
    const void *source = type->kind == REFLECT_FLOAT  ? (const void *)&floats[choice]
                         : type->kind == REFLECT_BOOL ? (const void *)&flag
                         : type->size == sizeof half  ? (const void *)&half
                         : type->size == sizeof word  ? (const void *)&word
                                                      : (const void *)&whole;
    memcpy(at, source, type->size);
}

/* Calls `trial` with each hostile value in each field of the object at `at`. A table's size cannot
 * be checked against its pointer, so those are left alone. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the structs nest */
static void spoil(const char *type_name, void *at, const char *path, void (*trial)(void))
{
    const reflect_type *type = reflect_find(type_name);
    assert_non_null(type);
    if (type->kind != REFLECT_STRUCT) {
        char kept[sizeof(int64_t)];
        memcpy(kept, at, type->size);
        for (size_t i = 0; i < LENGTH(floats); i++) {
            store(type, at, i);
            (void)snprintf(spoiled, sizeof spoiled, "%s = %g", path,
                           type->kind == REFLECT_FLOAT ? floats[i] : (double)integers[i]);
            trial();
        }
        memcpy(at, kept, type->size);
        return;
    }
    for (const reflect_field *field = type->fields; field < type->fields + type->count; field++) {
        char name[100];
        (void)snprintf(name, sizeof name, "%s.%s", path, field->name);
        if (!field->is_pointer && strcmp(field->name, "angles") != 0) {
            spoil(field->type, (char *)at + field->offset, name, trial);
        }
    }
}

/* One sample, as shares of the trip limits, so that the drive keeps running. */
typedef struct {
    float current[SAL_SRM_MAX_PHASES], bus;
    sal_axis_sample shaft;
    sal_axis_fixed_sample fixed_shaft;
    sal_motion_setpoint motion;
    sal_motion_fixed_setpoint fixed_motion;
} stimulus;

static void stimulate(stimulus *s, rng *r, int step)
{
    const double size = step <= SAL_PROTECTION_CALIBRATION_SAMPLES ? 0 : 0.45;
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        s->current[k] = (float)rng_uniform(r, -size, size);
    }
    s->bus = (float)rng_uniform(r, 0.6, 0.99);
    s->shaft.encoder.counter += rng_u32(r) % 2;
    s->shaft.edge_age = rng_u32(r) % 500;
    s->fixed_shaft.encoder = s->shaft.encoder;
    s->fixed_shaft.edge_age = s->shaft.edge_age;
    const float scale = (float)rng_log(r, 1e-3, 1e6);
    s->motion = (sal_motion_setpoint){
        (sal_position)rng_hostile_q31(r) * (rng_u32(r) >> 1), (float)rng_uniform(r, -scale, scale),
        (float)rng_uniform(r, -scale, scale), (float)rng_uniform(r, -scale, scale)};
    s->fixed_motion = (sal_motion_fixed_setpoint){s->motion.position, rng_hostile_q31(r),
                                                  rng_hostile_q31(r), rng_hostile_q31(r)};
}

static sal_base base;

static struct {
    sal_ac_drive_config config;
    sal_ac_drive_fixed_coeffs coeffs;
} ac;

static void try_ac(void)
{
    const sal_protection_config *trip = &ac.config.protection;
    sal_ac_drive drive;
    const bool accepted = sal_ac_drive_init(&drive, &ac.config) == SAL_OK;
    sal_supervisor_start(&drive.supervisor);
    stimulus s = {.bus = 0};
    rng r = {1};
    for (int i = 0; i < STEPS && drive.supervisor.faults == 0; i++) {
        stimulate(&s, &r, i);
        const sal_ac_drive_sample sample = {
            {s.current[0] * trip->overcurrent, s.current[1] * trip->overcurrent},
            s.bus * trip->overvoltage,
            s.shaft,
            false};
        const sal_ac_drive_setpoint setpoint = {s.motion, {s.motion.speed, s.motion.torque}};
        sal_ac_drive_output out;
        sal_ac_drive_step(&drive, &sample, &setpoint, &out);
        require(accepted || !out.enable);
        const float duty[] = {out.duty.a, out.duty.b, out.duty.c};
        for (size_t k = 0; k < LENGTH(duty); k++) {
            require(duty[k] >= 0 && duty[k] <= out.enable);
        }
        require(!out.enable || hypot(drive.target.current.d, drive.target.current.q) <=
                                   1.001 * ac.config.current_limit);
        runs += out.enable;
    }
}

static void run_ac_fixed(bool designed)
{
    sal_ac_drive_fixed drive;
    const bool accepted = sal_ac_drive_fixed_init(&drive, &ac.coeffs) == SAL_OK;
    const sal_protection_fixed_coeffs *trip = &ac.coeffs.protection;
    sal_supervisor_start(&drive.supervisor);
    stimulus s = {.bus = 0};
    rng r = {2};
    for (int i = 0; i < STEPS && drive.supervisor.faults == 0; i++) {
        stimulate(&s, &r, i);
        const sal_ac_drive_fixed_sample sample = {
            {(sal_q15)(s.current[0] * (float)trip->overcurrent),
             (sal_q15)(s.current[1] * (float)trip->overcurrent)},
            (sal_q15)(s.bus * (float)trip->overvoltage),
            s.fixed_shaft,
            false};
        const sal_ac_drive_fixed_setpoint setpoint = {s.fixed_motion,
                                                      {rng_hostile_q15(&r), rng_hostile_q15(&r)}};
        sal_ac_drive_fixed_output out;
        sal_ac_drive_fixed_step(&drive, &sample, &setpoint, &out);
        require(accepted || !out.enable);
        require(out.duty.a >= 0 && out.duty.b >= 0 && out.duty.c >= 0);
        require(!designed || hypot(drive.target.current.d, drive.target.current.q) <=
                                 1.001 * ac.coeffs.settings.current_limit + 2);
        runs += out.enable;
    }
}

static void try_ac_design(void)
{
    run_ac_fixed(sal_ac_drive_fixed_design(&ac.coeffs, &ac.config, &base, NULL) == SAL_OK);
}

static void try_ac_coeffs(void)
{
    run_ac_fixed(false);
}

static struct {
    sal_srm_drive_config config;
    sal_srm_drive_fixed_coeffs coeffs;
    srm_machine machine;
} srm;

static void try_srm(void)
{
    const sal_protection_config *trip = &srm.config.protection;
    sal_srm_drive drive;
    const bool accepted = sal_srm_drive_init(&drive, &srm.config) == SAL_OK;
    sal_supervisor_start(&drive.supervisor);
    stimulus s = {.bus = 0};
    rng r = {3};
    for (int i = 0; i < STEPS && drive.supervisor.faults == 0; i++) {
        stimulate(&s, &r, i);
        sal_srm_drive_sample sample = {.bus_voltage = s.bus * trip->overvoltage, .shaft = s.shaft};
        sample.capacitor_voltage = s.bus * srm.config.gating.capacitor_limit;
        for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
            sample.current[k] = 2 * s.current[k] * trip->overcurrent;
        }
        const sal_srm_drive_setpoint setpoint = {s.motion, s.motion.torque};
        sal_srm_drive_output out;
        sal_srm_drive_step(&drive, &sample, &setpoint, &out);
        require(accepted || !out.enable);
        require(out.switches.shared >= 0 && out.switches.shared <= accepted);
        for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
            require(out.switches.low[k] >= 0 && out.switches.low[k] <= out.enable);
            require(out.switches.high[k] >= 0 && out.switches.high[k] <= out.enable);
            require(drive.reference[k] >= 0);
            require(drive.reference[k] <= (accepted ? srm.config.current_limit : 0));
        }
        runs += out.enable;
    }
}

static void run_srm_fixed(bool designed)
{
    sal_srm_drive_fixed drive;
    const bool accepted = sal_srm_drive_fixed_init(&drive, &srm.coeffs) == SAL_OK;
    const sal_protection_fixed_coeffs *trip = &srm.coeffs.protection;
    const int limit =
        designed ? sal_q15_from_float(srm.config.current_limit, base.current) : INT16_MAX;
    sal_supervisor_start(&drive.supervisor);
    stimulus s = {.bus = 0};
    rng r = {4};
    for (int i = 0; i < STEPS && drive.supervisor.faults == 0; i++) {
        stimulate(&s, &r, i);
        sal_srm_drive_fixed_sample sample = {.shaft = s.fixed_shaft};
        sample.bus_voltage = (sal_q15)(s.bus * (float)trip->overvoltage);
        sample.capacitor_voltage = (sal_q15)(s.bus * (float)srm.coeffs.gating.capacitor_limit);
        for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
            sample.current[k] = (sal_q15)(2 * s.current[k] * (float)trip->overcurrent);
        }
        const sal_srm_drive_fixed_setpoint setpoint = {s.fixed_motion, rng_hostile_q15(&r)};
        sal_srm_drive_fixed_output out;
        sal_srm_drive_fixed_step(&drive, &sample, &setpoint, &out);
        require(accepted || !out.enable);
        for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
            require(out.switches.low[k] >= 0 && out.switches.high[k] >= 0);
            require(out.enable || (out.switches.low[k] | out.switches.high[k]) == 0);
            require(drive.reference[k] >= 0 && drive.reference[k] <= limit);
        }
        runs += out.enable;
    }
}

static void try_srm_design(void)
{
    run_srm_fixed(
        sal_srm_drive_fixed_design(&srm.coeffs, &srm.config, &base, srm.machine.storage) == SAL_OK);
}

static void try_srm_coeffs(void)
{
    run_srm_fixed(false);
}

/* The settings as they stand must run, or the trials would prove nothing. */
static void check_and_spoil(const char *type_name, void *at, void (*trial)(void))
{
    (void)snprintf(spoiled, sizeof spoiled, "the unspoiled %s", type_name);
    runs = 0;
    trial();
    require(runs == STEPS - SAL_PROTECTION_CALIBRATION_SAMPLES);
    spoil(type_name, at, type_name, trial);
}

TEST(no_setting_makes_the_ac_drive_unsafe)
{
    const sal_machine reluctance = {2, 0.91f, 0.135f, 0.05f, 0};
    const sal_machine interior = {3, 3.6f, 0.036f, 0.051f, 0.545f};
    const sal_machine surface = {4, 0.5f, 0.002f, 0.002f, 0.1f};
    const sal_ac_drive_config variants[] = {
        {.machine = reluctance,
         .axis.controller = SAL_AXIS_SPEED_PI,
         .dead_time = {.dead_time = 1e-6f, .band = 0.5f}},
        {.machine = interior,
         .axis = {.controller = SAL_AXIS_LQ_POSITION,
                  .feedback = SAL_AXIS_EDGE_PERIOD,
                  .edge_timer_frequency = 1e7f}},
        {.machine = reluctance,
         .axis.controller = SAL_AXIS_SERVO_DUAL,
         .sensors = SAL_AC_DRIVE_NO_SENSORS,
         .ripple = {18, 1e-3f, 5e-4f, 2e-4f}},
        {.machine = surface, .control = SAL_AC_DRIVE_VECTOR_SMC, .vector_smc.bandwidth = 200},
    };
    for (size_t i = 0; i < LENGTH(variants); i++) {
        ac.config = variants[i];
        ac.config.sample_time = 1e-4f;
        ac.config.current_limit = 13;
        ac.config.protection = (sal_protection_config){
            .overcurrent = 20, .overvoltage = 400, .undervoltage = 100, .overspeed = 500};
        ac.config.axis.inertia = 0.01f;
        ac.config.axis.encoder.counts_per_turn = 4000;
        base = (sal_base){.current = 26, .voltage = 500, .speed = 800, .torque = 160};
        check_and_spoil("sal_ac_drive_config", &ac.config, try_ac);
        check_and_spoil("sal_ac_drive_config", &ac.config, try_ac_design);
        check_and_spoil("sal_base", &base, try_ac_design);
        try_ac_design();
        check_and_spoil("sal_ac_drive_fixed_coeffs", &ac.coeffs, try_ac_coeffs);
    }
}

TEST(no_setting_makes_the_srm_drive_unsafe)
{
    const sal_srm_drive_config variants[] = {
        {.control = SAL_SRM_DRIVE_ANGLE_SPEED, .gating.converter = SAL_GATING_C_DUMP},
        {.control = SAL_SRM_DRIVE_SHARING, .axis.controller = SAL_AXIS_CASCADE},
        {.control = SAL_SRM_DRIVE_PREDICTIVE, .gating.converter = SAL_GATING_N_PLUS_1},
    };
    srm_machine_make(&srm.machine, 4, 6, SAL_SRM_MAP_ROW);
    for (size_t i = 0; i < LENGTH(variants); i++) {
        srm.config = variants[i];
        srm.config.geometry = srm.machine.config.geometry;
        srm.config.sample_time = 1e-4f;
        srm.config.current_limit = 16;
        srm.config.protection = (sal_protection_config){
            .overcurrent = 24, .overvoltage = 100, .undervoltage = 40, .overspeed = 300};
        srm.config.axis.inertia = 0.01f;
        srm.config.axis.encoder.counts_per_turn = 4000;
        srm.config.gating.capacitance = 1e-3f;
        srm.config.gating.capacitor_target = 100;
        srm.config.gating.capacitor_limit = 160;
        srm.config.torque_floor = (sal_torque_floor){0.04f, 0.01f};
        srm.config.sharing = srm.machine.config;
        base = (sal_base){.current = 32, .voltage = 256, .speed = 512, .torque = 64};
        check_and_spoil("sal_srm_drive_config", &srm.config, try_srm);
        check_and_spoil("sal_srm_drive_config", &srm.config, try_srm_design);
        check_and_spoil("sal_base", &base, try_srm_design);
        try_srm_design();
        check_and_spoil("sal_srm_drive_fixed_coeffs", &srm.coeffs, try_srm_coeffs);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_setting_makes_the_ac_drive_unsafe),
        cmocka_unit_test(no_setting_makes_the_srm_drive_unsafe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
