/* The choice among the inverter's seven vectors, in integers. Both formats use it. */
#ifndef SALIENT_SRC_AC_VECTOR_CHOICE_H
#define SALIENT_SRC_AC_VECTOR_CHOICE_H

#include <stdbool.h>

#include <salient/core/saturate.h>

#include "../core/sine_fixed.h"

/* Voltages are on any one scale. */
typedef struct {
    int32_t length;               /* Of the six vectors, 2/3 of the bus: up to 21845. */
    int32_t counter_d, counter_q; /* Within ±23000, so that a squared distance fits 32 bits. */
    int32_t sign_d, sign_q;       /* ±1: the wanted quadrant around the counter voltage. */
    bool nearest;
    sal_angle angle;
} sal_vector_wish;

typedef struct {
    int32_t score;
    unsigned legs;
} sal_vector_leader;

/* The zero state that is one switching away at most: all high if two or three legs are high. */
SAL_INLINE uint16_t sal_zero_vector(uint16_t legs)
{
    return (legs & (legs - 1u)) != 0 ? 7 : 0;
}

/* A position in steps of 256 counts, whose whole turns saturate at ±128. */
SAL_INLINE int32_t sal_coarse_position(sal_position position)
{
    const int32_t turns = sal_clamp_fixed((int32_t)(position >> 32), -128, 127);
    return turns * INT32_C(0x1000000) + (int32_t)((uint32_t)position >> 8);
}

/* Where the vector of legs 1 to 6 points in the rotor's frame, as the nearest index of a sine
 * table. That is within 0.7°, about what the rotor turns in a sample. */
SAL_INLINE unsigned sal_vector_index(unsigned legs, sal_angle rotor)
{
    /* 0°, 120°, 60°, 240°, 300° and 180°, each with half a table step for rounding. */
    static const sal_angle directions[7] = {0,          0x00800000, 0x55d55555, 0x2b2aaaab,
                                            0xab2aaaab, 0xd5d55555, 0x80800000};
    return (unsigned)((directions[legs] - rotor) >> 24);
}

/* length times the sine at an index. The cosine lies 64 on. */
SAL_INLINE int32_t sal_vector_part(int32_t length, unsigned index)
{
    return (length * ((int32_t)sal_sine_table_fixed[index] >> 16)) >> 15;
}

/* (x, y) runs from the counter voltage to a vector, in axes that point into the wanted quadrant.
 * Outside, the score is minus the miss. Inside, it is the squared distance, turned round by flip.
 */
SAL_INLINE void sal_vector_enter(sal_vector_leader *best, unsigned legs, int32_t x, int32_t y,
                                 uint32_t flip)
{
    int32_t score;
    if ((x | y) < 0) {
        score = (x & (x >> 31)) + (y & (y >> 31));
    } else {
        score = (int32_t)(flip ^ (((uint32_t)x * (uint32_t)x + (uint32_t)y * (uint32_t)y) >> 1));
    }
    if (score > best->score) {
        best->score = score;
        best->legs = legs;
    }
}

/* The legs of the best vector, or 0 for the zero vector. */
SAL_INLINE unsigned sal_vector_choose(const sal_vector_wish *wish)
{
    /* The vectors of legs a and b alone. The others are their sum and the three opposites. */
    const unsigned a = sal_vector_index(1, wish->angle);
    const unsigned b = sal_vector_index(2, wish->angle);
    const int32_t length_x = wish->sign_d * wish->length;
    const int32_t length_y = wish->sign_q * wish->length;
    const int32_t a_x = sal_vector_part(length_x, a + 64);
    const int32_t a_y = sal_vector_part(length_y, a);
    const int32_t b_x = sal_vector_part(length_x, b + 64);
    const int32_t b_y = sal_vector_part(length_y, b);

    /* On q, a vector must clear the counter voltage by a thousandth of its length. One on the
     * border does not move iq, and at standstill would be chosen for ever. */
    const int32_t x = -wish->sign_d * wish->counter_d;
    const int32_t y = -wish->sign_q * wish->counter_q + (-wish->length >> 10);

    const uint32_t flip = wish->nearest ? UINT32_C(0x7fffffff) : 0;
    sal_vector_leader best;
    best.score = INT32_MIN;
    best.legs = 0;
    sal_vector_enter(&best, 0, x, y, flip);
    sal_vector_enter(&best, 1, x + a_x, y + a_y, flip);
    sal_vector_enter(&best, 3, x + a_x + b_x, y + a_y + b_y, flip);
    sal_vector_enter(&best, 2, x + b_x, y + b_y, flip);
    sal_vector_enter(&best, 6, x - a_x, y - a_y, flip);
    sal_vector_enter(&best, 4, x - a_x - b_x, y - a_y - b_y, flip);
    sal_vector_enter(&best, 5, x - b_x, y - b_y, flip);
    return best.legs;
}

#endif
