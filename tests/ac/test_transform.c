#include <salient/ac/transform.h>

#include "support/check.h"

TEST(a_balanced_set_is_a_constant_vector_of_its_amplitude)
{
    rng r = {1};
    for (int i = 0; i < 10000; i++) {
        const double angle = rng_uniform(&r, -TEST_PI, TEST_PI);
        const double lead = rng_uniform(&r, -TEST_PI, TEST_PI);
        const double common = rng_uniform(&r, -3, 3);
        const sal_abc phases = {(float)(7 * cos(angle + lead)),
                                (float)(7 * cos(angle + lead - 2 * TEST_PI / 3)),
                                (float)(7 * cos(angle + lead + 2 * TEST_PI / 3))};
        const sal_abc offset = {(float)(phases.a + common), (float)(phases.b + common),
                                (float)(phases.c + common)};
        const sal_phasor phasor = {(float)sin(angle), (float)cos(angle)};

        sal_alphabeta stator[2];
        sal_clarke(&offset, &stator[0]);
        sal_clarke_two(phases.a, phases.b, &stator[1]);
        sal_dq rotor;
        for (int k = 0; k < 2; k++) {
            sal_park(&stator[k], &phasor, &rotor);
            assert_near(rotor.d, 7 * cos(lead), 5e-6);
            assert_near(rotor.q, 7 * sin(lead), 5e-6);
        }

        sal_abc back;
        sal_park_inverse(&rotor, &phasor, &stator[0]);
        sal_clarke_inverse(&stator[0], &back);
        assert_near(back.a, phases.a, 1e-5);
        assert_near(back.b, phases.b, 1e-5);
        assert_near(back.c, phases.c, 1e-5);
    }
}

static double saturated(double counts)
{
    return fmin(fmax(counts, -32768), 32767);
}

TEST(fixed_clarke_rounds_and_saturates)
{
    rng r = {2};
    for (int i = 0; i < 200000; i++) {
        const sal_abc_fixed in = {rng_hostile_q15(&r), rng_hostile_q15(&r), rng_hostile_q15(&r)};
        sal_alphabeta_fixed stator;
        sal_clarke_fixed(&in, &stator);
        assert_near(stator.alpha, saturated((2.0 * in.a - in.b - in.c) / 3), 1.5);
        assert_near(stator.beta, saturated((in.b - in.c) / sqrt(3)), 2);
        sal_clarke_fixed_two(in.a, in.b, &stator);
        assert_int_equal(stator.alpha, in.a);
        assert_near(stator.beta, saturated((in.a + 2.0 * in.b) / sqrt(3)), 2);

        sal_abc_fixed out;
        sal_clarke_fixed_inverse(&(sal_alphabeta_fixed){in.a, in.b}, &out);
        assert_int_equal(out.a, in.a);
        assert_near(out.b, saturated(-0.5 * in.a + sqrt(0.75) * in.b), 1);
        assert_near(out.c, saturated(-0.5 * in.a - sqrt(0.75) * in.b), 1);
    }
}

TEST(fixed_park_rounds_and_saturates_for_any_phasor)
{
    rng r = {3};
    for (int i = 0; i < 200000; i++) {
        const sal_q15 x = rng_hostile_q15(&r);
        const sal_q15 y = rng_hostile_q15(&r);
        const sal_phasor_fixed phasor = {rng_hostile_q15(&r), rng_hostile_q15(&r)};
        const double sine = phasor.sine / 32768.0;
        const double cosine = phasor.cosine / 32768.0;
        sal_dq_fixed rotor;
        sal_park_fixed(&(sal_alphabeta_fixed){x, y}, &phasor, &rotor);
        assert_near(rotor.d, saturated(x * cosine + y * sine), 0.5);
        assert_near(rotor.q, saturated(y * cosine - x * sine), 0.5);
        sal_alphabeta_fixed stator;
        sal_park_fixed_inverse(&(sal_dq_fixed){x, y}, &phasor, &stator);
        assert_near(stator.alpha, saturated(x * cosine - y * sine), 0.5);
        assert_near(stator.beta, saturated(x * sine + y * cosine), 0.5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_balanced_set_is_a_constant_vector_of_its_amplitude),
        cmocka_unit_test(fixed_clarke_rounds_and_saturates),
        cmocka_unit_test(fixed_park_rounds_and_saturates_for_any_phasor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
