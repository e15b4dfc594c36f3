/* A PI controller brings a flywheel to 100 rad/s against a load of 1 N·m. */
#include <salient/core/pi.h>
#include <stdio.h>

int main(void)
{
    const sal_pi_config config = {
        .kp = 0.5f, .ki = 6.0f, .sample_time = 1e-3f, .min = -4.0f, .max = 4.0f};
    sal_pi pi;
    if (sal_pi_init(&pi, &config) != SAL_OK) {
        return 1;
    }

    const float inertia = 0.01f; /* kg·m² */
    const float load = 1.0f;     /* N·m */
    float speed = 0.0f;          /* rad/s */
    for (int sample = 0; sample < 2000; sample++) {
        const float torque = sal_pi_step(&pi, 100.0f - speed);
        speed += (torque - load) / inertia * config.sample_time;
    }

    printf("speed %.1f rad/s, torque %.2f Nm\n", speed, pi.output);
    return 0;
}
