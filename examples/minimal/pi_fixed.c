/* The controller of pi.c in fixed point. Only the design and the simulated flywheel use float. */
#include <salient/core/pi.h>
#include <stdio.h>

#define SPEED_BASE 200.0f /* rad/s at full scale */
#define TORQUE_BASE 8.0f  /* N·m at full scale */

int main(void)
{
    const sal_pi_config config = {
        .kp = 0.5f, .ki = 6.0f, .sample_time = 1e-3f, .min = -4.0f, .max = 4.0f};
    sal_pi_fixed_coeffs coeffs;
    sal_pi_fixed pi;
    if (sal_pi_fixed_design(&coeffs, &config, SPEED_BASE, TORQUE_BASE) != SAL_OK ||
        sal_pi_fixed_init(&pi, &coeffs) != SAL_OK) {
        return 1;
    }

    const float inertia = 0.01f; /* kg·m² */
    const float load = 1.0f;     /* N·m */
    float speed = 0.0f;          /* rad/s */
    for (int sample = 0; sample < 2000; sample++) {
        const sal_q31 error = sal_q31_from_float(100.0f - speed, SPEED_BASE);
        const sal_q31 torque = sal_pi_fixed_step(&pi, error);
        speed += (sal_q31_to_float(torque, TORQUE_BASE) - load) / inertia * config.sample_time;
    }

    printf("speed %.1f rad/s, torque %.2f Nm\n", speed, sal_q31_to_float(pi.output, TORQUE_BASE));
    return 0;
}
