/* The whole of a firmware that includes every header and uses only the PI controller. */
#include <salient/salient.h>

float start(sal_pi *pi, const sal_pi_config *config, float error);

float start(sal_pi *pi, const sal_pi_config *config, float error)
{
    return sal_pi_init(pi, config) == SAL_OK ? sal_pi_step(pi, error) : 0.0f;
}
