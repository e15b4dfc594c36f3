#include "bench.h"

#include <salient/ac/transform.h>

static void clarke(void)
{
    sal_abc phases;
    sal_alphabeta stator;
    phases.a = bench_float_within(-10.0f, 10.0f);
    phases.b = bench_float_within(-10.0f, 10.0f);
    phases.c = bench_float_within(-10.0f, 10.0f);
    BENCH_CALL(sal_clarke, &phases, &stator);
    bench_out_float(stator.alpha);
    bench_out_float(stator.beta);
    sal_clarke_two(phases.a, phases.b, &stator);
    sal_clarke_inverse(&stator, &phases);
    bench_out_float(phases.c);
}

static void park(void)
{
    sal_alphabeta stator;
    sal_phasor phasor;
    sal_dq rotor;
    stator.alpha = bench_float_within(-10.0f, 10.0f);
    stator.beta = bench_float_within(-10.0f, 10.0f);
    sal_sincos(bench_angle(), &phasor);
    BENCH_CALL(sal_park, &stator, &phasor, &rotor);
    bench_out_float(rotor.d);
    bench_out_float(rotor.q);
    sal_park_inverse(&rotor, &phasor, &stator);
    bench_out_float(stator.beta);
}

static void clarke_fixed(void)
{
    sal_abc_fixed phases;
    sal_alphabeta_fixed stator;
    phases.a = bench_int16(-10000, 10000);
    phases.b = bench_int16(-10000, 10000);
    phases.c = bench_int16(-10000, 10000);
    BENCH_CALL(sal_clarke_fixed, &phases, &stator);
    bench_out(stator.alpha);
    bench_out(stator.beta);
    sal_clarke_fixed_two(phases.a, phases.b, &stator);
    bench_out(stator.beta);
    sal_clarke_fixed_inverse(&stator, &phases);
    bench_out(phases.b);
    bench_out(phases.c);
}

static void park_fixed(void)
{
    sal_alphabeta_fixed stator;
    sal_phasor_fixed phasor;
    sal_dq_fixed rotor;
    stator.alpha = bench_int16(-10000, 10000);
    stator.beta = bench_int16(-10000, 10000);
    sal_sincos_fixed(bench_angle(), &phasor);
    BENCH_CALL(sal_park_fixed, &stator, &phasor, &rotor);
    bench_out(rotor.d);
    bench_out(rotor.q);
    sal_park_fixed_inverse(&rotor, &phasor, &stator);
    bench_out(stator.alpha);
    bench_out(stator.beta);
}

static const bench_row rows[] = {
    {"clarke", BENCH_FLOAT, clarke},
    {"clarke", BENCH_FIXED, clarke_fixed},
    {"park", BENCH_FLOAT, park},
    {"park", BENCH_FIXED, park_fixed},
};
