/* The current references in closed form: strategies, feedback, retuning and bad input. */
#include "reference_rig.h"

#define SYNRM_VOLTAGE 187.6 /* 325 V / √3 */
#define IPM_VOLTAGE 311.8   /* 540 V / √3 */
#define XI (0.135 / 0.050)

static const sal_base base = {20.0f, 800.0f, 1600.0f, 60.0f};

static sal_reference_config synrm_config(sal_reference_strategy strategy)
{
    return (sal_reference_config){.machine = synrm_1kw1,
                                  .current_limit = 13.2f,
                                  .sample_time = 1e-4f,
                                  .strategy = strategy,
                                  .feedback_bandwidth = 30.0f,
                                  .rated_id = 3.15f};
}

static sal_reference_config ipm_config(void)
{
    return (sal_reference_config){
        .machine = ipm_2kw2, .current_limit = 9.15f, .sample_time = 1e-4f};
}

static rig r;

static void start(sal_reference_config config, int is_fixed)
{
    rig_start(&r, &config, &base, is_fixed);
}

static void retune(sal_reference_config config)
{
    static rig tuned;
    rig_start(&tuned, &config, &base, true);
    sal_reference_retune(&r.floating, &tuned.floating);
    sal_reference_fixed_retune(&r.fixed, &tuned.fixed);
}

TEST(each_strategy_keeps_its_angle_in_four_quadrants)
{
    const struct {
        sal_reference_strategy strategy;
        double tangent;
        sal_reference_mode mode;
    } cases[] = {{SAL_REFERENCE_MTPA, 1, SAL_REFERENCE_MODE_MTPA},
                 {SAL_REFERENCE_MPFC, tan(58.68 * TEST_PI / 180), SAL_REFERENCE_MODE_MPFC},
                 {SAL_REFERENCE_MRCTC, XI, SAL_REFERENCE_MODE_MRCTC}};
    for (size_t i = 0; i < 2 * LENGTH(cases); i++) {
        start(synrm_config(cases[i / 2].strategy), i % 2 == 1);
        for (int quadrant = 0; quadrant < 4; quadrant++) {
            const double torque = quadrant & 1 ? -5 : 5;
            const answer a = rig_step(&r, torque, quadrant & 2 ? -50 : 50, SYNRM_VOLTAGE);
            assert_near(fabs(a.q) / a.d, cases[i / 2].tangent, 2e-3);
            assert_near(torque_of(&synrm_1kw1, a.d, a.q), torque, 2e-3);
            assert_true(a.as_commanded);
            assert_int_equal(a.mode, cases[i / 2].mode);
        }
        const double peak = 1.5 * 0.085 * 13.2 * 13.2 * sin(2 * atan(cases[i / 2].tangent));
        assert_near(r.floating.peak_torque, peak, 5e-3);
        assert_near(rig_step(&r, 50, 0, SYNRM_VOLTAGE).torque, peak, 0.01);
    }
}

TEST(automatic_selection_goes_from_mtpa_through_cciac_to_mpfc)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        start(synrm_config(SAL_REFERENCE_AUTO), fixed);
        for (int i = 0; i < 190; i++) {
            const double product = (0.05 + 0.1 * i) / (3 * 0.085);
            const double mtpa = sqrt(product);
            const double mpfc = sqrt(product / sqrt(XI));
            const answer a = rig_step(&r, 0.05 + 0.1 * i, 10, SYNRM_VOLTAGE);
            assert_near(a.d, fmin(mtpa, fmax(mpfc, 3.15)), 1e-3);
            assert_int_equal(a.mode, mtpa < 3.15   ? SAL_REFERENCE_MODE_MTPA
                                     : mpfc < 3.15 ? SAL_REFERENCE_MODE_CCIAC
                                                   : SAL_REFERENCE_MODE_MPFC);
        }
    }
}

TEST(a_held_id_stays_at_zero_torque_and_gives_way_to_the_voltage)
{
    for (int i = 0; i < 4; i++) {
        sal_reference_config config =
            synrm_config(i & 2 ? SAL_REFERENCE_CCIAC : SAL_REFERENCE_MTPA);
        config.min_id = i & 2 ? 0.0f : 3.15f;
        start(config, i & 1);
        assert_near(rig_step(&r, 0, 10, SYNRM_VOLTAGE).d, 3.15, 1e-3);
        assert_near(rig_step(&r, -2, 10, SYNRM_VOLTAGE).q, -2 / (3 * 0.085 * 3.15), 1e-3);
        const answer fast = rig_step(&r, 0, 600, SYNRM_VOLTAGE);
        assert_near(fast.d, 0.95 * SYNRM_VOLTAGE / (1200 * 0.135), 1e-3);
        assert_int_equal(fast.mode, SAL_REFERENCE_MODE_WEAKENING);
    }
}

/* Soltani and Abootorabi Zarchi: up to (√ξ + 1/√ξ)/2 = 1.126 times base speed. */
TEST(constant_power_from_the_mpfc_point_ends_where_published)
{
    sal_reference_config config = synrm_config(SAL_REFERENCE_MPFC);
    config.machine.resistance = 0.0f;
    for (int fixed = 0; fixed < 2; fixed++) {
        start(config, fixed);
        const answer rated = rig_step(&r, 6, 0, SYNRM_VOLTAGE);
        const double base_speed =
            0.95 * SYNRM_VOLTAGE / (2 * hypot(0.135 * rated.d, 0.05 * rated.q));
        assert_true(rig_step(&r, 6 / 1.124, 1.124 * base_speed, SYNRM_VOLTAGE).as_commanded);
        const answer beyond = rig_step(&r, 6 / 1.128, 1.128 * base_speed, SYNRM_VOLTAGE);
        assert_false(beyond.as_commanded);
        assert_int_equal(beyond.mode, SAL_REFERENCE_MODE_MTPV);
        assert_near(beyond.q / beyond.d, XI, 2e-3);
    }
}

TEST(every_strategy_keeps_both_limits)
{
    rng random = {3};
    for (int i = 0; i < 10; i++) {
        start(synrm_config((sal_reference_strategy)(i / 2)), i & 1);
        for (int j = 0; j < 3000; j++) {
            const double speed = rng_uniform(&random, -300, 300);
            const double voltage = rng_log(&random, 5, 300);
            const answer a = rig_step(&r, rng_uniform(&random, -25, 25), speed, voltage);
            assert_at_most(hypot(a.d, a.q), 13.2);
            assert_at_most(voltage_length(&synrm_1kw1, speed, a.d, a.q), 0.9505 * voltage + 0.05);
            assert_near(torque_of(&synrm_1kw1, a.d, a.q), a.torque, 0.01);
        }
    }
}

TEST(interior_mtpa_matches_its_closed_form)
{
    for (int i = 0; i < 20; i++) {
        const double current = 0.9 * (1 + i) / 2;
        const double d = (0.545 - sqrt(0.545 * 0.545 + 8 * pow(0.015 * current, 2))) / (4 * 0.015);
        const double q = sqrt(current * current - d * d);
        start(ipm_config(), i & 1);
        const answer a = rig_step(&r, torque_of(&ipm_2kw2, d, q), 20, IPM_VOLTAGE);
        assert_near(a.d, d, 5e-4 * current + 1e-3);
        assert_near(hypot(a.d, a.q), current, 1e-3);
    }
}

TEST(released_torque_keeps_the_weakening_current_and_past_top_speed_the_floor)
{
    sal_reference_config config = ipm_config();
    config.min_id = -8.0f;
    for (int fixed = 0; fixed < 2; fixed++) {
        start(config, fixed);
        const answer released = rig_step(&r, 0, 314, IPM_VOLTAGE);
        assert_near(released.q, 0, 0);
        assert_near(voltage_length(&ipm_2kw2, 314, released.d, 0), 0.95 * IPM_VOLTAGE, 0.05);
        const answer too_fast = rig_step(&r, 10, 900, IPM_VOLTAGE);
        assert_between(too_fast.d, -8, -7.99);
        assert_near(too_fast.torque, 0, 0);
        assert_near(too_fast.q, 0, 0);
    }
}

/* An ideal current loop on `plant`. Returns the voltage that the last reference needs. */
static double follow(const sal_machine *plant, double torque, double speed, double limit, int steps)
{
    double needed = 0;
    for (int i = 0; i < steps; i++) {
        const answer a = rig_step(&r, torque, speed, limit);
        needed = voltage_length(plant, speed, a.d, a.q);
        r.voltage = voltage_of(plant, speed, a.d, a.q);
        r.voltage.d *= (float)fmin(1, limit / needed);
        r.voltage.q *= (float)fmin(1, limit / needed);
    }
    return needed;
}

TEST(feedback_finds_the_voltage_with_wrong_data)
{
    for (int i = 0; i < 32; i++) {
        const bool is_ipm = i & 16;
        sal_reference_config config = is_ipm ? ipm_config() : synrm_config(SAL_REFERENCE_MTPA);
        const sal_machine plant = config.machine;
        const double limit = is_ipm ? IPM_VOLTAGE : SYNRM_VOLTAGE;
        config.machine.ld *= i & 2 ? 0.8f : 1.2f;
        config.machine.lq *= i & 4 ? 0.8f : 1.2f;
        config.machine.magnet_flux *= i & 8 ? 0.8f : 1.2f;
        start(config, i & 1);
        assert_near(follow(&plant, 14, 300, limit, 10000), 0.95 * limit, 1e-3 * limit);
    }
}

TEST(feedback_has_its_bandwidth_and_does_not_wind_up)
{
    sal_machine plant = synrm_1kw1;
    plant.ld *= 1.02f;
    plant.lq *= 1.02f;
    const double target = 0.95 * SYNRM_VOLTAGE;
    for (int fixed = 0; fixed < 2; fixed++) {
        start(synrm_config(SAL_REFERENCE_MTPA), fixed);
        (void)follow(&plant, 1, 10, SYNRM_VOLTAGE, 100000);
        const double first = follow(&plant, 20, 300, SYNRM_VOLTAGE, 1) - target;
        assert_near(first, 0.02 * target, 0.002 * target);
        assert_near((follow(&plant, 20, 300, SYNRM_VOLTAGE, 333) - target) / first, exp(-1), 0.03);

        /* Ten seconds at the limit, whatever the current, are forgotten in 0.1 s. */
        r.voltage = (sal_dq){0.0f, (float)SYNRM_VOLTAGE};
        for (int i = 0; i < 100000; i++) {
            (void)rig_step(&r, 20, 300, SYNRM_VOLTAGE);
        }
        assert_near(follow(&plant, 20, 300, SYNRM_VOLTAGE, 1000), target, 0.03 * target);

        sal_reference_reset(&r.floating);
        sal_reference_fixed_reset(&r.fixed);
        r.voltage = (sal_dq){0.0f, 0.0f};
        assert_near(follow(&plant, 20, 300, SYNRM_VOLTAGE, 1) - target, first, 0.1);
    }
}

TEST(a_new_strategy_glides_at_constant_torque)
{
    for (int i = 0; i < 50; i++) {
        const sal_reference_config next = synrm_config((sal_reference_strategy)(i / 10));
        start(next, i & 1);
        const answer goal = rig_step(&r, 7, 30, SYNRM_VOLTAGE);
        start(synrm_config((sal_reference_strategy)(i / 2 % 5)), i & 1);
        answer last = rig_step(&r, 7, 30, SYNRM_VOLTAGE);
        for (int step = 0; step < 7000; step++) {
            if (step == 0 || step == 100) {
                retune(next);
            }
            const answer a = rig_step(&r, 7, 30, SYNRM_VOLTAGE);
            assert_true(a.as_commanded);
            assert_near(torque_of(&synrm_1kw1, a.d, a.q), 7, 3e-3);
            assert_at_most(hypot(a.d - last.d, a.q - last.q), 0.02);
            last = a;
        }
        assert_near(last.d, goal.d, 1e-3);
    }
}

TEST(a_new_limit_acts_only_where_it_binds)
{
    for (int i = 0; i < 4; i++) {
        sal_reference_config config = i & 2 ? ipm_config() : synrm_config(SAL_REFERENCE_MTPA);
        start(config, i & 1);
        const answer before = rig_step(&r, 4, 30, IPM_VOLTAGE);
        config.current_limit = 7.0f;
        retune(config);
        const answer after = rig_step(&r, 4, 30, IPM_VOLTAGE);
        assert_true(after.as_commanded);
        assert_near(hypot(after.d - before.d, after.q - before.q), 0, 2e-3);
        const answer most = rig_step(&r, 40, 30, IPM_VOLTAGE);
        assert_between(hypot(most.d, most.q), 6.99, 7);
    }
}

static void check_hostile_float(rng *random)
{
    const sal_reference_config *config = &r.config;
    const float torque = rng_hostile(random, 1.5 * r.floating.peak_torque);
    const double span = rng_u32(random) % 4 == 0 ? 1e10 : 30;
    const float speed = rng_hostile(random, rng_log(random, 1 / span, span) * 100);
    const float limit = rng_hostile(random, rng_log(random, 1 / span, span) * 100);
    const sal_dq voltage = {rng_hostile(random, 300), rng_hostile(random, 300)};
    sal_reference_output out;
    sal_reference_step(&r.floating, torque, speed, limit, &voltage, &out);
    assert_at_most(hypot(out.current.d, out.current.q), config->current_limit);
    assert_at_least(out.current.d, config->min_id < 0 ? config->min_id : -config->current_limit);
    const double command = fabsf(torque) < 0x1p40f ? torque : 0;
    assert_between(out.torque, fmin(command, 0), fmax(command, 0));
}

static void check_hostile_fixed(rng *random)
{
    const sal_q31 torque = rng_hostile_q31(random) >> rng_u32(random) % 3 * 4;
    const sal_q31 speed = rng_hostile_q31(random) >> rng_u32(random) % 8 * 3;
    const sal_q15 limit = (sal_q15)(rng_hostile_q15(random) >> rng_u32(random) % 4 * 3);
    const sal_dq_fixed voltage = {rng_hostile_q15(random), rng_hostile_q15(random)};
    sal_reference_fixed_output out;
    sal_reference_fixed_step(&r.fixed, torque, speed, limit, &voltage, &out);
    const double count = r.base.current / 32768.0;
    assert_at_most(count * hypot(out.current.d, out.current.q), r.config.current_limit);
    assert_at_least(count * out.current.d,
                    r.config.min_id < 0 ? r.config.min_id : -r.config.current_limit);
    assert_between(out.torque, fmin(torque, 0), fmax(torque, 0));
}

TEST(any_input_is_safe_on_any_machine)
{
    rng random = {11};
    for (int i = 0; i < 1500; i++) {
        sal_reference_config config =
            i % 3 ? ipm_config() : synrm_config((sal_reference_strategy)(i % 5));
        sal_machine *m = &config.machine;
        m->resistance = i % 7 ? (float)rng_log(&random, 1e-3, 100) : 0.0f;
        m->lq = m->ld * (float)rng_log(&random, 0.04, i % 3 ? 25 : 0.99);
        m->lq = i % 15 == 1 ? m->ld : m->lq;
        m->magnet_flux *= (float)rng_log(&random, 0.01, 50);
        config.min_id = i % 6 == 1 ? (float)rng_uniform(&random, -9, -0.1) : 0.0f;
        const sal_base wide = {20.0f, 800.0f, 1600.0f,
                               150 * m->magnet_flux + 1000 * fabsf(m->ld - m->lq)};
        rig_start(&r, &config, &wide, true);
        for (int j = 0; j < 400; j++) {
            check_hostile_float(&random);
            check_hostile_fixed(&random);
        }
    }
}

TEST(the_feedback_recovers_from_any_input)
{
    rng random = {12};
    for (int fixed = 0; fixed < 2; fixed++) {
        start(ipm_config(), true);
        r.is_fixed = fixed;
        for (int j = 0; j < 20000; j++) {
            check_hostile_float(&random);
            check_hostile_fixed(&random);
        }
        assert_near(follow(&ipm_2kw2, 14, 250, IPM_VOLTAGE, 15000), 0.95 * IPM_VOLTAGE, 0.3);
    }
}

static void assert_silent(sal_reference *floating, sal_reference_fixed *fixed)
{
    sal_reference_output out;
    sal_reference_fixed_output fixed_out;
    sal_reference_reset(floating);
    sal_reference_fixed_reset(fixed);
    sal_reference_step(floating, 5.0f, 100.0f, 200.0f, &(sal_dq){9.0f, 9.0f}, &out);
    sal_reference_fixed_step(fixed, INT32_MIN, INT32_MAX, 9000, &(sal_dq_fixed){9, 9}, &fixed_out);
    assert_true(out.current.d == 0 && out.current.q == 0 && out.torque == 0);
    assert_true(fixed_out.current.d == 0 && fixed_out.current.q == 0 && fixed_out.torque == 0);
}

static void assert_refuses(const sal_reference_config *config, sal_status cause)
{
    sal_reference_fixed_coeffs coeffs;
    start(ipm_config(), true);
    assert_int_equal(sal_reference_init(&r.floating, config), cause);
    assert_int_equal(sal_reference_fixed_design(&coeffs, config, &base, NULL), cause);
    assert_int_equal(sal_reference_fixed_init(&r.fixed, &coeffs), SAL_BAD_COEFFS);
    assert_silent(&r.floating, &r.fixed);
}

#define ASSERT_REFUSES(good, field, value, cause)                                                  \
    do {                                                                                           \
        sal_reference_config bad = good;                                                           \
        bad.field = value;                                                                         \
        assert_refuses(&bad, cause);                                                               \
    } while (0)

TEST(impossible_settings_are_refused_with_the_cause)
{
    const sal_reference_config synrm = synrm_config(SAL_REFERENCE_AUTO);
    const sal_reference_config ipm = ipm_config();
    assert_refuses(NULL, SAL_BAD_POINTER);
    ASSERT_REFUSES(synrm, machine.lq, 0.135f, SAL_BAD_SALIENCY);
    ASSERT_REFUSES(synrm, machine.lq, -0.05f, SAL_BAD_INDUCTANCE);
    ASSERT_REFUSES(synrm, machine.lq, 1e-6f, SAL_BAD_INDUCTANCE);
    ASSERT_REFUSES(synrm, current_limit, NAN, SAL_BAD_LIMIT);
    ASSERT_REFUSES(synrm, sample_time, 0.0f, SAL_BAD_SAMPLE_TIME);
    ASSERT_REFUSES(synrm, rated_id, 0.0f, SAL_BAD_LIMIT);
    ASSERT_REFUSES(synrm, rated_id, 13.2f, SAL_BAD_LIMIT);
    ASSERT_REFUSES(synrm, min_id, 4.0f, SAL_BAD_LIMIT);
    ASSERT_REFUSES(synrm, strategy, (sal_reference_strategy)7, SAL_BAD_MODE);
    ASSERT_REFUSES(ipm, strategy, SAL_REFERENCE_MPFC, SAL_BAD_MODE);
    ASSERT_REFUSES(ipm, min_id, 1.0f, SAL_BAD_LIMIT);
    ASSERT_REFUSES(ipm, machine.magnet_flux, 1e-9f, SAL_BAD_FLUX);
    ASSERT_REFUSES(ipm, voltage_margin, 0.6f, SAL_BAD_RANGE);
    ASSERT_REFUSES(ipm, feedback_bandwidth, 3000.0f, SAL_BAD_BANDWIDTH);
    assert_int_equal(sal_reference_init(NULL, &ipm), SAL_BAD_POINTER);
}

TEST(bases_that_do_not_fit_are_refused)
{
    const sal_reference_config config = ipm_config();
    const struct {
        sal_base base;
        sal_status cause;
    } cases[] = {{{20.0f, 0.0f, 1600.0f, 60.0f}, SAL_BAD_BASE},
                 {{9.0f, 800.0f, 1600.0f, 60.0f}, SAL_BAD_SCALE},
                 {{9000.0f, 800.0f, 1600.0f, 60.0f}, SAL_BAD_SCALE},
                 {{20.0f, 800.0f, 1600.0f, 20.0f}, SAL_BAD_SCALE},
                 {{20.0f, 800.0f, 1e11f, 60.0f}, SAL_BAD_SCALE}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        sal_reference_fixed_coeffs coeffs;
        assert_int_equal(sal_reference_fixed_design(&coeffs, &config, &cases[i].base, NULL),
                         cases[i].cause);
        assert_int_equal(sal_reference_fixed_init(&r.fixed, &coeffs), SAL_BAD_COEFFS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_strategy_keeps_its_angle_in_four_quadrants),
        cmocka_unit_test(automatic_selection_goes_from_mtpa_through_cciac_to_mpfc),
        cmocka_unit_test(a_held_id_stays_at_zero_torque_and_gives_way_to_the_voltage),
        cmocka_unit_test(constant_power_from_the_mpfc_point_ends_where_published),
        cmocka_unit_test(every_strategy_keeps_both_limits),
        cmocka_unit_test(interior_mtpa_matches_its_closed_form),
        cmocka_unit_test(released_torque_keeps_the_weakening_current_and_past_top_speed_the_floor),
        cmocka_unit_test(feedback_finds_the_voltage_with_wrong_data),
        cmocka_unit_test(feedback_has_its_bandwidth_and_does_not_wind_up),
        cmocka_unit_test(a_new_strategy_glides_at_constant_torque),
        cmocka_unit_test(a_new_limit_acts_only_where_it_binds),
        cmocka_unit_test(any_input_is_safe_on_any_machine),
        cmocka_unit_test(the_feedback_recovers_from_any_input),
        cmocka_unit_test(impossible_settings_are_refused_with_the_cause),
        cmocka_unit_test(bases_that_do_not_fit_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
