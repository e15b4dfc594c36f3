#include <salient/ac/vector_smc.h>

#include "support/check.h"
#include "support/dq_machine.h"

/* The paper's per-unit machine with two pole pairs. One unit is 100 V, 10 A and 157 rad/s. */
#define UNIT_SPEED 157.0
#define UNIT_TORQUE (1500 / UNIT_SPEED)
#define PERIOD 5e-5

static const sal_vector_smc_config paper = {
    .machine = {2, 0.4f, 4.0f / 314, 4.0f / 314, 100.0f / 314},
    .sample_time = (float)PERIOD,
    .current_limit = 30,
    .inertia = (float)(0.1 * UNIT_TORQUE / UNIT_SPEED),
    .bandwidth = 90,
    .error_band = 15.7f,
    .current_band = 1,
    .measured_acceleration = true,
    .no_delay = true};
static const sal_base base = {64, 800, 1000, 100};

/* Either format in closed loop. */
typedef struct {
    bool is_fixed, no_delay;
    sal_vector_smc si;
    sal_vector_smc_fixed fixed;
    dq_machine m;
    double bus, position, speed, torque; /* The last three are targets. */
    unsigned legs, next_legs;
    /* Of the last run. */
    double kt, peak_current, least_id, top_speed, mean_speed, mean_torque, mean_id;
} rig;

static rig prepare(const sal_vector_smc_config *config, bool is_fixed)
{
    rig r = {.is_fixed = is_fixed, .no_delay = config->no_delay, .bus = 500, .speed = UNIT_SPEED};
    sal_vector_smc_fixed_coeffs coeffs;
    assert_int_equal(sal_vector_smc_init(&r.si, config), SAL_OK);
    assert_int_equal(sal_vector_smc_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_vector_smc_fixed_init(&r.fixed, &coeffs), SAL_OK);
    r.m = (dq_machine){config->machine, .inertia = config->inertia,
                       .viscous = 0.5 * UNIT_TORQUE / UNIT_SPEED};
    dq_machine_set_current(&r.m, 0, 0);
    return r;
}

static sal_vector_smc_config realistic(void)
{
    sal_vector_smc_config config = paper;
    config.measured_acceleration = config.no_delay = false;
    return config;
}

static unsigned decide(rig *r)
{
    const sal_vector_smc_input in = {
        .current = {(float)r->m.id, (float)r->m.iq},
        .electrical_angle = dq_machine_angle(&r->m),
        .bus_voltage = (float)r->bus,
        .speed = (float)r->m.speed,
        .acceleration = r->no_delay ? (float)r->m.acceleration : 0,
        .position_error = llround((r->position - r->m.position) / (2 * TEST_PI) * 0x1p32),
        .target_speed = (float)r->speed,
        .target_torque = (float)r->torque};
    if (!r->is_fixed) {
        return sal_vector_smc_step(&r->si, &in);
    }
    const sal_vector_smc_fixed_input fixed = {
        .current = {sal_q15_from_float(in.current.d, base.current),
                    sal_q15_from_float(in.current.q, base.current)},
        .electrical_angle = in.electrical_angle,
        .bus_voltage = sal_q15_from_float(in.bus_voltage, base.voltage),
        .speed = sal_q31_from_float(in.speed, base.speed),
        .acceleration = sal_q31_from_float(in.acceleration * (float)PERIOD, base.speed),
        .position_error = in.position_error,
        .target_speed = sal_q31_from_float(in.target_speed, base.speed),
        .target_torque = sal_q31_from_float(in.target_torque, base.torque)};
    return sal_vector_smc_fixed_step(&r->fixed, &fixed);
}

static void run(rig *r, double seconds)
{
    const long steps = lround(seconds / PERIOD);
    r->kt = r->peak_current = r->least_id = r->top_speed = 0;
    r->mean_speed = r->mean_torque = r->mean_id = 0;
    for (long k = 0; k < steps; k++) {
        const unsigned chosen = decide(r), legs = r->no_delay ? chosen : r->next_legs;
        const int switched = __builtin_popcount(legs ^ r->legs);
        assert_true(legs < 8 && (legs % 7 != 0 || switched <= 1));
        r->kt += switched;
        r->legs = legs;
        r->next_legs = chosen;
        dq_machine_apply_legs(&r->m, legs, r->bus, PERIOD);
        r->peak_current = fmax(r->peak_current, hypot(r->m.id, r->m.iq));
        r->least_id = fmin(r->least_id, r->m.id);
        r->top_speed = fmax(r->top_speed, r->speed < 0 ? -r->m.speed : r->m.speed);
        r->mean_speed += r->m.speed / (double)steps;
        r->mean_torque += r->m.torque / (double)steps;
        r->mean_id += r->m.id / (double)steps;
    }
}

/* The longest vector adds 1.3 A in a sample, and the counter voltage up to 0.7 A more. */
#define PEAK_CURRENT 32

TEST(switching_matches_both_published_tables_at_any_start_angle)
{
    const double kt[3][2] = {{2333, 2291}, {4232, 4225}, {1828, 2404}}; /* COMB, MAX, MIN */
    for (int k = 0; k < 24; k++) {
        sal_vector_smc_config config = paper;
        config.selection = (sal_vector_smc_selection)(k % 3);
        rig r = prepare(&config, k % 2);
        r.m.position = 0.023 * k;
        dq_machine_set_current(&r.m, 0, 0);
        for (int half = 0; half < 2; half++) {
            run(&r, 0.1);
            assert_near(r.kt / kt[k % 3][half], 1, 0.12);
            assert_at_most(r.peak_current, PEAK_CURRENT);
        }
        assert_near(r.m.speed / UNIT_SPEED, 1, 0.02);
    }
}

TEST(comb_starts_as_fast_as_max_and_min_is_slower)
{
    double iq[3];
    for (int k = 0; k < 3; k++) {
        sal_vector_smc_config config = paper;
        config.selection = (sal_vector_smc_selection)k;
        rig r = prepare(&config, false);
        r.m.position = 0.1;
        dq_machine_set_current(&r.m, 0, 0);
        run(&r, 0.001);
        iq[k] = r.m.iq;
    }
    assert_near(iq[SAL_VECTOR_SMC_COMB], iq[SAL_VECTOR_SMC_MAX], 0.5);
    assert_at_most(iq[SAL_VECTOR_SMC_MIN], 0.7 * iq[SAL_VECTOR_SMC_MAX]);
}

/* A state's cost, straight from the definitions, with the quadrant widened by slack volts. */
static double cost_of(const rig *r, unsigned legs, int selection, double slack)
{
    const sal_machine *x = &r->m.data;
    const double w = 2 * r->m.speed, theta = 2 * r->m.position + w * PERIOD / 2;
    double vd = w * x->lq * r->m.iq - x->resistance * r->m.id;
    double vq = -w * (x->ld * r->m.id + x->magnet_flux) - x->resistance * r->m.iq;
    for (unsigned phase = 0; phase < 3; phase++) {
        vd += (legs >> phase & 1) * r->bus * 2 / 3 * cos(2 * TEST_PI * phase / 3 - theta);
        vq += (legs >> phase & 1) * r->bus * 2 / 3 * sin(2 * TEST_PI * phase / 3 - theta);
    }
    const double fundamental =
        hypot(w * x->lq * r->m.iq - x->resistance * r->m.id,
              w * (x->ld * r->m.id + x->magnet_flux) + x->resistance * r->m.iq) /
        (r->bus / sqrt(3));
    const bool back_off = hypot(r->m.id, r->m.iq) > 30 || fundamental > 1 || r->m.id < -16;
    const double up = back_off ? -r->m.iq : r->torque - r->m.torque;
    const double right = r->m.id < -15 ? 1 : fundamental > 0.85 ? -1 : -r->m.id;
    const double miss =
        fmax(0, (right < 0 ? vd : -vd) - slack) + fmax(0, (up < 0 ? vq : -vq) - slack);
    return miss > 0 ? 1e4 + miss : selection == SAL_VECTOR_SMC_MIN ? hypot(vd, vq) : -hypot(vd, vq);
}

TEST(it_takes_the_best_vector_also_when_the_quadrant_is_empty)
{
    const double slack = 8; /* Directions are good to 1.3°. */
    rng random = {17};
    int empty = 0, wrong[2] = {0, 0};
    for (int k = 0; k < 8000; k++) {
        sal_vector_smc_config config = paper;
        config.mode = SAL_VECTOR_SMC_TORQUE;
        config.selection = k & 2 ? SAL_VECTOR_SMC_MIN : SAL_VECTOR_SMC_MAX;
        config.machine.lq *= k & 4 ? 1.5f : 1;
        config.min_id = -15;
        rig r = prepare(&config, k & 1);
        r.m.position = rng_uniform(&random, -4, 4);
        r.m.speed = rng_uniform(&random, -400, 400);
        r.torque = rng_uniform(&random, -30, 30);
        const double id = rng_uniform(&random, -25, 10);
        dq_machine_set_current(&r.m, id, rng_uniform(&random, -32, 32));
        double best = INFINITY;
        for (unsigned legs = 0; legs < 8; legs++) {
            best = fmin(best, cost_of(&r, legs, config.selection, -slack));
        }
        empty += best > 1e4;
        wrong[k & 1] += cost_of(&r, decide(&r), config.selection, slack) > best + slack;
    }
    assert_at_least(empty, 300);
    assert_int_equal(wrong[0], 0);
    assert_at_most(wrong[1], 4); /* Rounding can move a point across a border. */
}

TEST(it_starts_reverses_and_takes_a_load_with_the_observer_and_a_delay)
{
    for (int k = 0; k < 6; k++) {
        sal_vector_smc_config config = realistic();
        config.selection = (sal_vector_smc_selection)(k % 3);
        rig r = prepare(&config, k % 2);
        for (int sign = 1; sign >= -1; sign -= 2) {
            r.speed = sign * UNIT_SPEED;
            r.m.load = sign * UNIT_TORQUE;
            run(&r, 0.25);
            assert_at_most(r.peak_current, PEAK_CURRENT);
            assert_at_most(r.top_speed, 1.02 * UNIT_SPEED);
            assert_near(r.m.speed / r.speed, 1, 0.02);
            const double load =
                r.is_fixed ? sal_q31_to_float(r.fixed.load_torque, base.torque) : r.si.load_torque;
            assert_near(load, sign * 1.5 * UNIT_TORQUE, 0.3);
        }
    }
}

TEST(a_held_shaft_winds_nothing_up)
{
    for (int is_fixed = 0; is_fixed < 2; is_fixed++) {
        const sal_vector_smc_config config = realistic();
        rig r = prepare(&config, is_fixed);
        r.m.inertia = 0;
        run(&r, 1);
        r.m.inertia = config.inertia;
        run(&r, 0.15);
        assert_near(r.top_speed / UNIT_SPEED, 1, 0.02);
    }
}

TEST(min_does_not_stall_on_the_zero_vector_at_standstill)
{
    for (int k = 0; k < 24; k++) {
        sal_vector_smc_config config = realistic();
        config.mode = SAL_VECTOR_SMC_TORQUE;
        config.selection = SAL_VECTOR_SMC_MIN;
        rig r = prepare(&config, k % 2);
        r.m.inertia = 0;
        r.m.position = (k >> 1) * TEST_PI / 12; /* A vector lies on each axis in turn. */
        dq_machine_set_current(&r.m, 0, 0);
        for (int sign = 1; sign >= -1; sign -= 2) {
            r.torque = sign * 5;
            run(&r, 0.12);
            assert_near(r.m.torque, r.torque, 1.5);
        }
    }
}

/* s1 stays large, and asks for ever more current. */
TEST(a_load_beyond_the_limit_gets_no_more_current)
{
    for (int k = 0; k < 6; k++) {
        sal_vector_smc_config config = realistic();
        config.selection = (sal_vector_smc_selection)(k % 3);
        rig r = prepare(&config, k % 2);
        run(&r, 0.15);
        r.m.load = 6 * UNIT_TORQUE;
        run(&r, 0.06);
        assert_between(r.peak_current, 30, PEAK_CURRENT);
    }
}

TEST(torque_mode_holds_four_quadrants_with_no_inertia_given)
{
    for (int k = 0; k < 8; k++) {
        sal_vector_smc_config config = realistic();
        config.mode = SAL_VECTOR_SMC_TORQUE;
        config.inertia = config.bandwidth = config.error_band = 0;
        rig r = prepare(&config, k & 1);
        r.m.speed = k & 2 ? -100 : 100;
        r.torque = k & 4 ? -15 : 15;
        run(&r, 0.005);
        run(&r, 0.05);
        assert_near(r.mean_torque, r.torque, 0.4);
    }
}

/* The zero vector alone would take L/R, which is 32 ms. */
TEST(the_default_band_lets_torque_fall_fast_at_standstill)
{
    for (int is_fixed = 0; is_fixed < 2; is_fixed++) {
        sal_vector_smc_config config = realistic();
        config.mode = SAL_VECTOR_SMC_TORQUE;
        config.error_band = 0;
        rig r = prepare(&config, is_fixed);
        r.m.inertia = 0;
        r.torque = 8;
        run(&r, 0.005);
        r.torque = 0;
        run(&r, 0.001);
        assert_near(r.m.torque, 0, 1.5);
    }
}

TEST(position_mode_follows_its_second_order_law_and_holds_a_load)
{
    for (int k = 0; k < 4; k++) {
        sal_vector_smc_config config = realistic();
        config.mode = SAL_VECTOR_SMC_POSITION;
        config.selection = SAL_VECTOR_SMC_MAX;
        config.bandwidth = 100;
        config.error_band = 0;
        rig r = prepare(&config, k & 1);
        r.position = k & 2 ? -0.3 : 0.3;
        r.speed = 0;
        run(&r, 0.02);
        assert_near(1 - r.m.position / r.position, 3 * exp(-2), 0.03); /* (1 + wt)·exp(-wt) */
        r.m.load = UNIT_TORQUE;
        run(&r, 0.3);
        assert_near(r.m.position, r.position, 0.01);
    }
}

TEST(weakening_stops_at_the_floor_and_stays_when_torque_is_released)
{
    for (int k = 0; k < 4; k++) {
        sal_vector_smc_config config = realistic();
        config.min_id = -15;
        rig r = prepare(&config, k & 1);
        r.bus = 250; /* The magnet alone takes the voltage limit at 193 rad/s. */
        r.speed = k & 2 ? -600 : 600;
        r.m.viscous /= 4;
        run(&r, 0.4);
        assert_at_most(r.peak_current, PEAK_CURRENT);
        assert_at_least(r.least_id, -16.5);
        run(&r, 0.05);
        assert_near(r.mean_id, -15, 0.5);
        assert_at_least(fabs(r.m.speed), 400);

        config.mode = SAL_VECTOR_SMC_TORQUE;
        config.error_band = 0;
        const rig tuned = prepare(&config, false);
        sal_vector_smc_retune(&r.si, &tuned.si);
        sal_vector_smc_fixed_retune(&r.fixed, &tuned.fixed);
        run(&r, 0.02);
        assert_near(r.mean_torque, 0, 0.7);
        assert_at_most(r.mean_id, -13);

        r.torque = k & 2 ? 100 : -100; /* Full braking needs more voltage than there is. */
        run(&r, 0.03);
        assert_at_least(r.least_id, -17.5);
        assert_at_least(fabs(r.mean_torque), 9);
    }
}

TEST(weakening_finds_the_voltage_limit_with_the_flux_wrong)
{
    for (int k = 0; k < 6; k++) {
        sal_vector_smc_config config = realistic();
        config.mode = SAL_VECTOR_SMC_TORQUE;
        config.inertia = config.error_band = 0;
        rig r = prepare(&config, k % 2);
        r.m.data.magnet_flux *= 0.8f + 0.2f * (float)(k % 3);
        r.m.speed = 600;
        dq_machine_set_current(&r.m, 0, 0);
        run(&r, 0.15);
        run(&r, 0.03);
        const double id = (0.85 * 500 / sqrt(3) / 1200 - r.m.data.magnet_flux) / r.m.data.ld;
        assert_near(r.mean_id, id, 0.7);
        assert_at_least(r.least_id, id - 3);
    }
}

TEST(bad_input_gives_the_zero_vector_and_it_recovers)
{
    rng g = {19};
    for (int is_fixed = 0; is_fixed < 2; is_fixed++) {
        const sal_vector_smc_config config = realistic();
        rig r = prepare(&config, is_fixed);
        for (int k = 0; k < 50000; k++) {
            float x[8] = {1, 1, 500, 10, 0, 0, 0, 0};
            x[k % 8] = rng_hostile(&g, 1000);
            const sal_vector_smc_input in = {
                {x[0], x[1]}, rng_u32(&g), x[2], x[3], x[4], k % 2 ? INT64_MIN : INT64_MAX,
                x[5],         x[6],        x[7]};
            const unsigned legs = sal_vector_smc_step(&r.si, &in);
            assert_true(legs < 8 &&
                        (legs % 7 == 0 || ((isfinite(x[k % 8]) || k % 8 == 4) && x[2] > 0)));
            assert_true(isfinite(r.si.load_torque + r.si.voltage.d + r.si.voltage.q));

            const sal_vector_smc_fixed_input fixed = {{rng_hostile_q15(&g), rng_hostile_q15(&g)},
                                                      rng_u32(&g),
                                                      rng_hostile_q15(&g),
                                                      rng_hostile_q31(&g),
                                                      rng_hostile_q31(&g),
                                                      in.position_error,
                                                      rng_hostile_q31(&g),
                                                      rng_hostile_q31(&g),
                                                      rng_hostile_q31(&g)};
            const unsigned fixed_legs = sal_vector_smc_fixed_step(&r.fixed, &fixed);
            assert_true(fixed_legs < 8 && (fixed_legs % 7 == 0 || fixed.bus_voltage > 0));
        }
        r.legs = r.next_legs = is_fixed ? r.fixed.legs : r.si.legs;
        run(&r, 0.6);
        assert_near(r.m.speed / UNIT_SPEED, 1, 0.02);
    }
}

TEST(reset_takes_up_a_turning_shaft_with_no_jolt)
{
    for (int is_fixed = 0; is_fixed < 2; is_fixed++) {
        const sal_vector_smc_config config = realistic();
        rig r = prepare(&config, is_fixed);
        r.m.load = 20;
        run(&r, 0.02);
        sal_vector_smc_reset(&r.si);
        sal_vector_smc_fixed_reset(&r.fixed);
        r.legs = r.next_legs = 0;
        r.m.load = r.m.viscous = 0;
        r.m.speed = UNIT_SPEED;
        dq_machine_set_current(&r.m, 0, 0);
        run(&r, 0.02);
        assert_at_most(r.peak_current, 3);
    }
}

TEST(bad_settings_are_refused_and_leave_the_legs_low)
{
    sal_vector_smc_config bad[10];
    for (size_t k = 0; k < LENGTH(bad); k++) {
        bad[k] = paper;
    }
    bad[0].machine = (sal_machine){2, 1, 0.1f, 0.05f, 0};
    bad[1].sample_time = 0;
    bad[2].current_limit = NAN;
    bad[3].min_id = 5;
    bad[4].inertia = 0;
    bad[5].bandwidth = 6000;
    bad[6].observer_bandwidth = -1;
    bad[7].error_band = -1;
    bad[8].voltage_share = 1.1f;
    bad[9].mode = (sal_vector_smc_mode)3;
    const sal_status statuses[] = {
        SAL_BAD_FLUX,      SAL_BAD_SAMPLE_TIME, SAL_BAD_LIMIT, SAL_BAD_LIMIT, SAL_BAD_INERTIA,
        SAL_BAD_BANDWIDTH, SAL_BAD_BANDWIDTH,   SAL_BAD_GAIN,  SAL_BAD_RANGE, SAL_BAD_MODE};
    sal_vector_smc_fixed_coeffs coeffs;
    for (size_t k = 0; k < 2 * LENGTH(bad); k++) {
        rig r = prepare(&paper, k % 2);
        assert_int_equal(sal_vector_smc_init(&r.si, &bad[k / 2]), statuses[k / 2]);
        assert_int_equal(sal_vector_smc_fixed_design(&coeffs, &bad[k / 2], &base), statuses[k / 2]);
        assert_int_equal(sal_vector_smc_fixed_init(&r.fixed, &coeffs), SAL_BAD_COEFFS);
        assert_int_equal(decide(&r), 0);
    }
    assert_int_equal(sal_vector_smc_fixed_design(&coeffs, &paper, &(sal_base){30, 800, 1000, 100}),
                     SAL_BAD_SCALE);
    assert_int_equal(sal_vector_smc_fixed_design(&coeffs, &paper, &(sal_base){64, 800, 0, 100}),
                     SAL_BAD_BASE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(switching_matches_both_published_tables_at_any_start_angle),
        cmocka_unit_test(comb_starts_as_fast_as_max_and_min_is_slower),
        cmocka_unit_test(it_takes_the_best_vector_also_when_the_quadrant_is_empty),
        cmocka_unit_test(it_starts_reverses_and_takes_a_load_with_the_observer_and_a_delay),
        cmocka_unit_test(a_held_shaft_winds_nothing_up),
        cmocka_unit_test(min_does_not_stall_on_the_zero_vector_at_standstill),
        cmocka_unit_test(a_load_beyond_the_limit_gets_no_more_current),
        cmocka_unit_test(torque_mode_holds_four_quadrants_with_no_inertia_given),
        cmocka_unit_test(the_default_band_lets_torque_fall_fast_at_standstill),
        cmocka_unit_test(position_mode_follows_its_second_order_law_and_holds_a_load),
        cmocka_unit_test(weakening_stops_at_the_floor_and_stays_when_torque_is_released),
        cmocka_unit_test(weakening_finds_the_voltage_limit_with_the_flux_wrong),
        cmocka_unit_test(bad_input_gives_the_zero_vector_and_it_recovers),
        cmocka_unit_test(reset_takes_up_a_turning_shaft_with_no_jolt),
        cmocka_unit_test(bad_settings_are_refused_and_leave_the_legs_low),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
