#include <salient/ac/machine.h>

#include "support/check.h"

TEST(names_what_is_wrong_with_a_machine)
{
    const struct {
        sal_machine machine;
        sal_status status;
    } cases[] = {
        {{2, 0.91f, 0.135f, 0.05f, 0}, SAL_OK},
        {{3, 3.6f, 0.036f, 0.051f, 0.545f}, SAL_OK},
        {{7, 0, 20e-6f, 20e-6f, 0.002f}, SAL_OK},
        {{0, 1, 0.135f, 0.05f, 0}, SAL_BAD_POLES},
        {{2, -1, 0.135f, 0.05f, 0}, SAL_BAD_RESISTANCE},
        {{2, 1, -0.135f, 0.05f, 0}, SAL_BAD_INDUCTANCE},
        {{2, 1, 0.135f, NAN, 0}, SAL_BAD_INDUCTANCE},
        {{2, 1, 0.05f, 0.135f, 0}, SAL_BAD_INDUCTANCE},
        {{2, 1, 0.05f, 0.05f, INFINITY}, SAL_BAD_FLUX},
        {{2, 1, 0.05000005f, 0.05f, 0}, SAL_BAD_SALIENCY},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_int_equal(sal_machine_check(&cases[i].machine), cases[i].status);
    }
    assert_int_equal(sal_machine_check(NULL), SAL_BAD_POINTER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_what_is_wrong_with_a_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
