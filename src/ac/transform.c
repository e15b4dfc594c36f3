#include <salient/ac/transform.h>

#include "phases.h"

void sal_clarke(const sal_abc *phases, sal_alphabeta *stator)
{
    const float a = phases->a;
    const float b = phases->b;
    const float c = phases->c;
    stator->alpha = (a + a - b - c) * (1.0f / 3.0f);
    stator->beta = (b - c) * SAL_PER_ROOT_3;
}

void sal_clarke_two(float a, float b, sal_alphabeta *stator)
{
    stator->alpha = a;
    stator->beta = sal_beta_of(a, b);
}

void sal_clarke_inverse(const sal_alphabeta *stator, sal_abc *phases)
{
    const float alpha = stator->alpha;
    const float split = stator->beta * SAL_HALF_ROOT_3;
    phases->a = alpha;
    phases->b = -0.5f * alpha + split;
    phases->c = -0.5f * alpha - split;
}

void sal_park(const sal_alphabeta *stator, const sal_phasor *phasor, sal_dq *rotor)
{
    const float d = stator->alpha * phasor->cosine + stator->beta * phasor->sine;
    const float q = stator->beta * phasor->cosine - stator->alpha * phasor->sine;
    rotor->d = d;
    rotor->q = q;
}

void sal_park_inverse(const sal_dq *rotor, const sal_phasor *phasor, sal_alphabeta *stator)
{
    const float alpha = rotor->d * phasor->cosine - rotor->q * phasor->sine;
    const float beta = rotor->d * phasor->sine + rotor->q * phasor->cosine;
    stator->alpha = alpha;
    stator->beta = beta;
}
