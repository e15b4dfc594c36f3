/* The servos and the cascade on the 18 kW machine, with its ripple, friction and encoder. */
#include "support/check.h"
#include "support/scenario.h"

static const double inertias[] = {0.289, 0.638};

static double peak_error(const char *name, number_format format, double inertia, const char *more)
{
    trace *run = simulate(name, format, "plant.inertia=%g%s", inertia, more);
    const double error = trace_gap(run, "position", run, "position_ref", 0, 99);
    assert_near(trace_max(run, "position_ref", 0, 99), 3, 1e-4);
    trace_free(run);
    return error;
}

TEST(the_errors_stay_under_the_published_ones_and_dual_beats_single_with_the_flywheel)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        assert_at_most(peak_error("servo-single", format, 0.289, ""), 0.104);
        assert_at_most(peak_error("servo-dual", format, 0.289, ""), 0.080);
        assert_at_most(peak_error("servo-cascade", format, 0.289, ""), 0.104);
        const double single = peak_error("servo-single", format, 0.638, "");
        assert_at_most(single, 0.162);
        assert_at_most(peak_error("servo-dual", format, 0.638, ""), fmin(0.109, 0.9 * single));
        assert_at_most(peak_error("servo-cascade", format, 0.638, ""), 0.205);
    }
}

/* Ld sets the torque for a current: these give 0.846 and 1.182 of the command. */
TEST(the_dual_servo_keeps_its_bound_at_the_corners_of_its_plant)
{
    assert_at_most(peak_error("servo-dual", FORMAT_FLOAT, 0.638, "; plant.ld=0.0946"), 0.7 / 6);
    assert_at_most(peak_error("servo-dual", FORMAT_FIXED, 0.289, "; plant.ld=0.1232"), 0.7 / 6);
}

/* A first-order lag of λ = 4.32 rises from 10 to 90 % in ln 9 / λ. */
TEST(the_regulator_step_is_the_same_for_each_controller_and_inertia)
{
    const char *const controllers[] = {"servo_single", "servo_dual", "cascade"};
    for (size_t i = 0; i < 6; i++) {
        trace *run =
            simulate("servo-regulator", i % 4 < 2 ? FORMAT_FLOAT : FORMAT_FIXED,
                     "motion.controller=%s; plant.inertia=%g", controllers[i / 2], inertias[i % 2]);
        assert_near(trace_figure(run, "rise_time"), log(9) / 4.32, 0.07);
        assert_at_most(trace_figure(run, "overshoot"), 1.5);
        for (int k = 30; k < 150; k++) {
            const double t = 0.01 * k;
            assert_near(trace_at(run, "speed", t) + 4.32 * (trace_at(run, "position", t) - 2.5), 0,
                        0.8);
        }
        trace_free(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_errors_stay_under_the_published_ones_and_dual_beats_single_with_the_flywheel),
        cmocka_unit_test(the_dual_servo_keeps_its_bound_at_the_corners_of_its_plant),
        cmocka_unit_test(the_regulator_step_is_the_same_for_each_controller_and_inertia),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
