#include <salient/core/status.h>

#include "support/check.h"

TEST(every_status_has_a_text_of_its_own)
{
    for (int a = SAL_OK; a <= SAL_BAD_COEFFS; a++) {
        for (int b = a + 1; b <= SAL_BAD_COEFFS + 1; b++) {
            assert_string_not_equal(sal_status_text((sal_status)a), sal_status_text((sal_status)b));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_status_has_a_text_of_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
