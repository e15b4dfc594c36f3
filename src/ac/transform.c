#include <salient/ac/transform.h>

#include "phases.h"

void sal_clarke(const sal_abc *phases, sal_alphabeta *stator)
{
    sal_to_stator(phases, stator);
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
    sal_to_rotor(stator, phasor, rotor);
}

void sal_park_inverse(const sal_dq *rotor, const sal_phasor *phasor, sal_alphabeta *stator)
{
    sal_from_rotor(rotor, phasor, stator);
}
