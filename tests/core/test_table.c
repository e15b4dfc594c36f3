#include <salient/core/table.h>

#include "support/check.h"

#define BASE 16.0f
#define COUNT (BASE / 32768.0)

/* Bilinear, so that interpolation reproduces it exactly. Its slopes stay below 1. */
static double surface(double x, double y)
{
    return 0.5 + 0.3 * x - 0.2 * y + 0.02 * x * y;
}

static double point(const sal_table_axis *axis, int index)
{
    return axis->first + ((double)axis->last - axis->first) * index / (axis->count - 1);
}

static double within(const sal_table_axis *axis, double input)
{
    return fmin(fmax(input, axis->first), axis->last);
}

static void prepare(sal_table *real, sal_table_fixed *fixed, const sal_table_config *config)
{
    static sal_q15 storage[40 * 40];
    sal_table_fixed_coeffs coeffs;
    assert_int_equal(sal_table_init(real, config), SAL_OK);
    assert_int_equal(sal_table_fixed_design(&coeffs, config, BASE, BASE, BASE, storage), SAL_OK);
    assert_int_equal(sal_table_fixed_init(fixed, &coeffs), SAL_OK);
}

static sal_table_axis random_axis(rng *r)
{
    return (sal_table_axis){(float)rng_uniform(r, -16, -1), (float)rng_uniform(r, 1, 16),
                            (uint16_t)(2 + rng_u32(r) % 39)};
}

/* Anywhere, or within a count of a node. */
static sal_q15 random_input(rng *r, const sal_table_axis *axis)
{
    const double node = point(axis, (int)(rng_u32(r) % axis->count));
    const float beside = (float)(node + rng_uniform(r, -1.5, 1.5) * COUNT);
    if (rng_u32(r) % 2) {
        return rng_hostile_q15(r);
    }
    return sal_q15_from_float(beside, BASE);
}

TEST(reproduces_a_bilinear_surface_on_and_off_the_grid)
{
    static float values[40 * 40];
    rng r = {1};
    for (int trial = 0; trial < 100; trial++) {
        const sal_table_config config = {values, random_axis(&r), random_axis(&r)};
        for (int j = 0; j < config.y.count; j++) {
            for (int i = 0; i < config.x.count; i++) {
                values[j * config.x.count + i] =
                    (float)surface(point(&config.x, i), point(&config.y, j));
            }
        }
        sal_table real;
        sal_table_fixed fixed;
        prepare(&real, &fixed, &config);
        for (int k = 0; k < 1000; k++) {
            const sal_q15 x = random_input(&r, &config.x);
            const sal_q15 y = random_input(&r, &config.y);
            const double expected =
                surface(within(&config.x, x * COUNT), within(&config.y, y * COUNT));
            assert_near(sal_table_lookup_2d(&real, (float)(x * COUNT), (float)(y * COUNT)),
                        expected, 1e-5);
            assert_near(sal_table_fixed_lookup_2d(&fixed, x, y) * COUNT, expected, 4 * COUNT);
        }
    }
}

TEST(picks_the_right_cell_of_a_full_scale_zigzag)
{
    const float values[] = {-16, 16, -16, 0, 8};
    const sal_table_config config = {.values = values, .x = {-8, 8, 5}};
    sal_table real;
    sal_table_fixed fixed;
    prepare(&real, &fixed, &config);
    const float inputs[] = {-INFINITY, -8, -7, -4, -1, 0, NAN, 2, 7, 8, 1e30f};
    const float outputs[] = {-16, -16, -8, 16, -8, -16, -16, -8, 6, 8, 8};
    for (size_t i = 0; i < LENGTH(inputs); i++) {
        const sal_q15 x = sal_q15_from_float(inputs[i], BASE);
        assert_near(sal_table_lookup(&real, inputs[i]), outputs[i], 1e-5);
        assert_near(sal_table_lookup_2d(&real, inputs[i], NAN), outputs[i], 1e-5);
        assert_near(sal_table_fixed_lookup(&fixed, x) * COUNT, outputs[i], COUNT);
        assert_near(sal_table_fixed_lookup_2d(&fixed, x, INT16_MIN) * COUNT, outputs[i], COUNT);
    }
}

TEST(bad_tables_are_refused_and_give_zero)
{
    const float values[] = {1, 20};
    sal_table_config config = {.values = values, .x = {0, 1, 2}};
    sal_table real;
    sal_table_fixed fixed;
    sal_table_fixed_coeffs coeffs;
    sal_q15 storage[2];
    assert_int_equal(sal_table_fixed_design(&coeffs, &config, BASE, 0, BASE, storage),
                     SAL_BAD_SCALE);
    assert_int_equal(sal_table_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    assert_int_equal(sal_table_fixed_lookup_2d(&fixed, 5, 5), 0);
    config.x.last = 0;
    assert_int_equal(sal_table_init(&real, &config), SAL_BAD_TABLE);
    config.x.last = 1;
    config.values = (const float[]){1, NAN};
    assert_int_equal(sal_table_init(&real, &config), SAL_BAD_TABLE);
    assert_near(sal_table_lookup(&real, 0.5f), 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reproduces_a_bilinear_surface_on_and_off_the_grid),
        cmocka_unit_test(picks_the_right_cell_of_a_full_scale_zigzag),
        cmocka_unit_test(bad_tables_are_refused_and_give_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
