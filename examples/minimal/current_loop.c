/* A current loop drives 3 A through the d axis of a motor whose rotor is held at angle zero. */
#include <salient/ac/current_loop.h>
#include <stdio.h>

int main(void)
{
    const sal_current_loop_config motor = {
        .resistance = 0.5f, .ld = 1e-3f, .lq = 1e-3f, .sample_time = 50e-6f};
    sal_current_loop loop;
    const sal_status status = sal_current_loop_init(&loop, &motor);
    if (status != SAL_OK) {
        puts(sal_status_text(status));
        return 1;
    }

    sal_current_loop_input input = {.reference = {.d = 3.0f}, .bus_voltage = 24.0f};
    for (int sample = 0; sample < 1000; sample++) {
        sal_abc duty;
        sal_current_loop_step(&loop, &input, &duty);

        /* In place of a timer and an ADC: each phase obeys L·di/dt = v - R·i. */
        const float star = (duty.a + duty.b + duty.c) / 3.0f;
        const float voltage_a = (duty.a - star) * input.bus_voltage;
        const float voltage_b = (duty.b - star) * input.bus_voltage;
        const float amperes_per_volt = motor.sample_time / motor.ld;
        input.current_a += (voltage_a - motor.resistance * input.current_a) * amperes_per_volt;
        input.current_b += (voltage_b - motor.resistance * input.current_b) * amperes_per_volt;
    }

    printf("ia %.2f A, ib %.2f A, vd %.2f V\n", input.current_a, input.current_b, loop.voltage.d);
    return 0;
}
