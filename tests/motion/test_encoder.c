#include "support/check.h"

#include <salient/motion/encoder.h>

static sal_encoder start(sal_encoder_config config)
{
    sal_encoder encoder;
    assert_int_equal(sal_encoder_init(&encoder, &config), SAL_OK);
    return encoder;
}

static sal_position count_to(sal_encoder *encoder, uint32_t counter)
{
    return sal_encoder_step(encoder, &(sal_encoder_sample){.counter = counter});
}

static int64_t modulo(int64_t value, int64_t range)
{
    return (value % range + range) % range;
}

static sal_position exact_position(int64_t counts, int64_t turn)
{
    const int64_t within = modulo(counts, turn);
    return (counts - within) / turn * SAL_TURN + within * SAL_TURN / turn;
}

TEST(the_position_is_exact_through_many_wraps_both_ways)
{
    const sal_encoder_config configs[] = {
        {.counts_per_turn = 10000, .counter_max = 0xffff},
        {.counts_per_turn = 1000, .counter_max = 0xffff, .reversed = true},
        {.counts_per_turn = 131072},
        {.counts_per_turn = 4095, .reversed = true},
        {.counts_per_turn = 3600000, .counter_max = UINT32_MAX},
        {.counts_per_turn = 1000000007, .counter_max = 0xffff},
        {.counts_per_turn = 6, .counter_max = 255}};
    rng random = {3};
    for (size_t i = 0; i < LENGTH(configs); i++) {
        const sal_encoder_config *config = &configs[i];
        const int64_t range =
            config->counter_max != 0 ? config->counter_max + INT64_C(1) : config->counts_per_turn;
        sal_encoder encoder = start(*config);
        int64_t counts = 0;
        for (int k = 0; k < 40000; k++) {
            const sal_position before = encoder.position;
            const sal_position position =
                count_to(&encoder, (uint32_t)modulo(config->reversed ? -counts : counts, range));
            const sal_position miss = position - exact_position(counts, config->counts_per_turn);
            assert_between(miss, 0, modulo(counts, config->counts_per_turn) == 0 ? 0 : 1);
            assert_near(encoder.movement,
                        fmax(fmin((double)(position - before), INT32_MAX), INT32_MIN), 0);
            const int64_t move = (int64_t)rng_log(&random, 0.5, 0.49 * (double)range);
            counts += (k / 10000 % 3 == 0) == (k % 5 != 0) ? move : -move;
        }
    }
}

TEST(a_move_of_049_turn_goes_the_right_way)
{
    sal_encoder encoder = start((sal_encoder_config){.counts_per_turn = 100});
    count_to(&encoder, 0);
    assert_int_equal(count_to(&encoder, 49), exact_position(49, 100));
    assert_int_equal(count_to(&encoder, 98), exact_position(98, 100));
    assert_int_equal(count_to(&encoder, 47), exact_position(147, 100));
    assert_int_equal(count_to(&encoder, 98), exact_position(98, 100));
    assert_at_most(encoder.movement, -0.48 * 0x1p32);
}

TEST(the_first_sample_sets_the_angle_with_no_movement)
{
    sal_encoder encoder = start((sal_encoder_config){.counts_per_turn = 131072, .offset = 77});
    for (int round = 0; round < 2; round++) {
        assert_int_equal(count_to(&encoder, 98304), 77 - SAL_TURN / 4);
        assert_int_equal(encoder.movement, 0);
        assert_int_equal(sal_encoder_electrical_angle(&encoder, 3), 0x40000000u + 3 * 77);
        count_to(&encoder, 20000);
        sal_encoder_reset(&encoder);
    }
}

TEST(a_sign_extended_counter_wraps)
{
    sal_encoder encoder =
        start((sal_encoder_config){.counts_per_turn = 1024, .counter_max = 0xffff});
    count_to(&encoder, 0);
    assert_int_equal(count_to(&encoder, (uint32_t)-256), -SAL_TURN / 4);
}

TEST(the_index_sets_the_angle_and_mends_lost_counts)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        sal_encoder encoder = start((sal_encoder_config){1000, 0xffff, 500, sign < 0, true});
        count_to(&encoder, 0);
        sal_encoder_step(
            &encoder, &(sal_encoder_sample){(uint16_t)(sign * 210), (uint16_t)(sign * 200), true});
        assert_true(encoder.indexed);
        assert_int_equal(encoder.position, 500 + exact_position(10, 1000));
        assert_near(encoder.movement, 0.21 * 0x1p32, 1);
        assert_int_equal(encoder.index_error, 0);

        sal_encoder_step(&encoder, &(sal_encoder_sample){(uint16_t)(sign * 1195),
                                                         (uint16_t)(sign * 1197), true});
        assert_int_equal(encoder.index_error, 3);
        assert_int_equal(encoder.position, 500 + exact_position(998, 1000));
    }
}

TEST(an_index_is_ignored_unless_it_is_wanted)
{
    sal_encoder encoder = start((sal_encoder_config){.counts_per_turn = 1000});
    assert_int_equal(sal_encoder_step(&encoder, &(sal_encoder_sample){250, 100, true}),
                     SAL_TURN / 4);
}

TEST(an_alignment_before_the_index_finds_the_angle_of_the_index)
{
    sal_encoder encoder = start((sal_encoder_config){.counts_per_turn = 1024, .use_index = true});
    count_to(&encoder, 100);
    sal_encoder_set_angle(&encoder, 0);
    sal_encoder_step(&encoder, &(sal_encoder_sample){360, 356, true});
    assert_int_equal(encoder.position, exact_position(260, 1024));
    assert_int_equal(encoder.offset, 0x40000000u);

    sal_encoder later = start(
        (sal_encoder_config){.counts_per_turn = 1024, .offset = encoder.offset, .use_index = true});
    assert_int_equal(sal_encoder_step(&later, &(sal_encoder_sample){11, 7, true}),
                     encoder.position);
}

TEST(bad_settings_are_refused)
{
    const sal_encoder_config configs[] = {{.counts_per_turn = 0},
                                          {.counts_per_turn = 3},
                                          {.counts_per_turn = 0x40000001},
                                          {.counts_per_turn = 100, .counter_max = 2}};
    sal_encoder encoder;
    assert_int_equal(sal_encoder_init(&encoder, NULL), SAL_BAD_POINTER);
    for (size_t i = 0; i < LENGTH(configs); i++) {
        assert_int_equal(sal_encoder_init(&encoder, &configs[i]), SAL_BAD_ENCODER);
        assert_int_equal(sal_encoder_step(&encoder, &(sal_encoder_sample){12345, 5, true}), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_position_is_exact_through_many_wraps_both_ways),
        cmocka_unit_test(a_move_of_049_turn_goes_the_right_way),
        cmocka_unit_test(the_first_sample_sets_the_angle_with_no_movement),
        cmocka_unit_test(a_sign_extended_counter_wraps),
        cmocka_unit_test(the_index_sets_the_angle_and_mends_lost_counts),
        cmocka_unit_test(an_index_is_ignored_unless_it_is_wanted),
        cmocka_unit_test(an_alignment_before_the_index_finds_the_angle_of_the_index),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
