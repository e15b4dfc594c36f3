#include <salient/ac/transform.h>

#include "phases_fixed.h"

SAL_INLINE sal_q15 narrow(int32_t q30)
{
    return (sal_q15)sal_saturate_16((q30 + SAL_HALF_COUNT) >> 15);
}

/* As narrow(), for a sum of two products. Only (-1)(-1) + (-1)(-1) would overflow, and one count
 * less does not. */
SAL_INLINE sal_q15 narrow_sum(int32_t first, int32_t second)
{
    return (sal_q15)sal_saturate_16((((first - 1 + second) >> 14) + 1) >> 1);
}

void sal_clarke_fixed(const sal_abc_fixed *phases, sal_alphabeta_fixed *stator)
{
    const int32_t a = phases->a;
    const int32_t b = phases->b;
    const int32_t c = phases->c;
    const int32_t common = ((a + b + c) * INT32_C(21845) + INT32_C(0x8000)) >> 16;
    stator->alpha = (sal_q15)sal_saturate_16(a - common);
    stator->beta = narrow((b - c) * SAL_PER_ROOT_3_Q15);
}

void sal_clarke_fixed_two(sal_q15 a, sal_q15 b, sal_alphabeta_fixed *stator)
{
    stator->alpha = a;
    stator->beta = (sal_q15)sal_saturate_16(sal_beta_of_fixed(a, b, SAL_HALF_COUNT));
}

void sal_clarke_fixed_inverse(const sal_alphabeta_fixed *stator, sal_abc_fixed *phases)
{
    const int32_t common = stator->alpha * -INT32_C(0x4000);
    const int32_t split = stator->beta * SAL_HALF_ROOT_3_Q15;
    phases->a = stator->alpha;
    phases->b = narrow(common + split);
    phases->c = narrow(common - split);
}

void sal_park_fixed(const sal_alphabeta_fixed *stator, const sal_phasor_fixed *phasor,
                    sal_dq_fixed *rotor)
{
    const int32_t alpha = stator->alpha;
    const int32_t beta = stator->beta;
    const int32_t sine = phasor->sine;
    const int32_t cosine = phasor->cosine;
    rotor->d = narrow_sum(alpha * cosine, beta * sine);
    rotor->q = narrow(beta * cosine - alpha * sine);
}

void sal_park_fixed_inverse(const sal_dq_fixed *rotor, const sal_phasor_fixed *phasor,
                            sal_alphabeta_fixed *stator)
{
    const int32_t d = rotor->d;
    const int32_t q = rotor->q;
    const int32_t sine = phasor->sine;
    const int32_t cosine = phasor->cosine;
    stator->alpha = narrow(d * cosine - q * sine);
    stator->beta = narrow_sum(d * sine, q * cosine);
}
