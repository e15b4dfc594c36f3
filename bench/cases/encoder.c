#include "bench.h"

#include <salient/motion/encoder.h>

static const sal_encoder_config config = {
    .counts_per_turn = 10000, .counter_max = 0xffff, .offset = 123456789, .use_index = true};

static sal_encoder encoder;
static uint16_t counter;

static void setup(void)
{
    counter = 0;
    bench_require(sal_encoder_init(&encoder, &config) == SAL_OK);
}

/* Under stress come jumps of several turns, counters out of range and an index in any sample. */
static void step(void)
{
    sal_encoder_sample sample;
    counter = (uint16_t)(counter + (uint16_t)bench_int16(-20, 60));
    sample.counter = bench_stress() && bench_within(0, 7) == 0 ? bench_angle() : counter;
    sample.index_counter = bench_angle();
    sample.index = bench_stress() && bench_within(0, 3) == 0;
    if (bench_stress() && bench_within(0, 63) == 0) {
        sal_encoder_reset(&encoder);
        sal_encoder_set_angle(&encoder, bench_angle());
    }
    sal_position position;
    BENCH_CALL_TO(position, sal_encoder_step, &encoder, &sample);
    bench_out(position);
    bench_out(encoder.movement);
    bench_out(encoder.index_error);
}

/* One function serves both formats. */
static const bench_row rows[] = {
    {"encoder", BENCH_FLOAT, step, setup, .ram = sizeof encoder},
    {"encoder", BENCH_FIXED, step, setup, .ram = sizeof encoder},
};
