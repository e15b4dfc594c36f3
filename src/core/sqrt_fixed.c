#include <salient/core/sqrt.h>

/* Finds one bit of the root in each round. What is left of x is x - root^2. */
uint16_t sal_sqrt_fixed(uint32_t x)
{
    uint32_t root = 0;
    for (uint32_t bit = UINT32_C(1) << 30; bit != 0; bit >>= 2) {
        const uint32_t trial = root + bit;
        root >>= 1;
        if (x >= trial) {
            x -= trial;
            root += bit;
        }
    }
    return (uint16_t)(x > root && root < UINT16_MAX ? root + 1 : root);
}
