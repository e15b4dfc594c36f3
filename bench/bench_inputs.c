/* Seeded inputs. Integer ones use integer arithmetic alone, so every target draws the same. */
#include "bench_harness.h"

#define COUNT(array) ((uint32_t)(sizeof(array) / sizeof((array)[0])))

/* The stress steps come in blocks, each of one kind. */
#define BLOCK_STEPS 16u
typedef enum {
    SOME_WIDE, /* One input in three is wide. */
    ALL_WIDE,
    SOME_EXTREME,
    ALL_MIXED, /* Each input is wide or extreme. */
    HELD_WIDE, /* The whole block repeats its first step. */
    HELD_MIXED,
    CALM, /* Typical inputs, on whatever state the blocks before have left. */
    ALL_EXTREME,
    BLOCK_KINDS
} block_kind;

typedef enum {
    TYPICAL,
    WIDE,
    EXTREME
} input_kind;

static uint32_t state;
static uint32_t state_at_block;
static uint16_t step_index;
static block_kind block;

/* Marsaglia's xorshift32. */
static uint32_t draw(void)
{
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return state;
}

static uint32_t draw_below(uint32_t count)
{
    return (uint32_t)(((uint64_t)draw() * count) >> 32);
}

void bench_begin_inputs(uint16_t index)
{
    step_index = index;
    if (index == 0u) {
        state = UINT32_C(0x9E3779B9);
    }
    if (!bench_stress()) {
        block = CALM;
    } else if (index % BLOCK_STEPS == 0u) {
        block = (block_kind)((index / BLOCK_STEPS) % (unsigned)BLOCK_KINDS);
        state_at_block = state;
    } else if (block == HELD_WIDE || block == HELD_MIXED) {
        state = state_at_block;
    }
}

bool bench_stress(void)
{
    return step_index >= BENCH_TYPICAL_STEPS;
}

uint16_t bench_index(void)
{
    return step_index;
}

static input_kind draw_kind(void)
{
    switch (block) {
    case SOME_WIDE:
        return draw_below(3u) == 0u ? WIDE : TYPICAL;
    case SOME_EXTREME:
        return draw_below(3u) == 0u ? EXTREME : TYPICAL;
    case ALL_WIDE:
    case HELD_WIDE:
        return WIDE;
    case ALL_MIXED:
    case HELD_MIXED:
        return draw_below(2u) == 0u ? EXTREME : WIDE;
    case ALL_EXTREME:
        return EXTREME;
    default:
        return TYPICAL;
    }
}

int32_t bench_within(int32_t low, int32_t high)
{
    const uint64_t count = (uint64_t)((int64_t)high - low) + 1u;
    return (int32_t)(low + (int64_t)((draw() * count) >> 32));
}

/* An input of a signed type with this many bits. */
static int64_t draw_integer(int32_t low, int32_t high, unsigned bits)
{
    const int64_t max = INT64_MAX >> (64u - bits);
    const input_kind kind = draw_kind();

    if (kind == WIDE) {
        /* Half are of any size, half spread evenly over the orders of magnitude. */
        const uint64_t upper = (uint64_t)draw() << 32;
        const int64_t any = (int64_t)((upper | draw()) & (uint64_t)max);
        const int64_t size = draw_below(2u) == 0u ? any : any >> draw_below(bits - 1u);
        return draw_below(2u) == 0u ? size : -size - 1;
    }
    if (kind == EXTREME) {
        const int64_t edges[] = {-max - 1, -max - 1, -max, max, max, -1, 0, 1, low, high};
        return edges[draw_below(COUNT(edges))];
    }
    return bench_within(low, high);
}

int16_t bench_int16(int16_t low, int16_t high)
{
    return (int16_t)draw_integer(low, high, 16u);
}

int32_t bench_int32(int32_t low, int32_t high)
{
    return (int32_t)draw_integer(low, high, 32u);
}

int64_t bench_int64(int32_t low, int32_t high)
{
    return draw_integer(low, high, 64u);
}

uint32_t bench_angle(void)
{
    if (draw_kind() == EXTREME) {
        const uint32_t octant = draw_below(8u) << 29;
        return octant + draw_below(3u) - 1u;
    }
    return draw();
}

float bench_float_within(float low, float high)
{
    const float share = (float)(draw() >> 8) * (1.0f / 16777216.0f);
    return low + (high - low) * share;
}

float bench_float(float low, float high)
{
    /* NaN, both infinities, the largest numbers, both zeros and the smallest normal number. */
    static const uint32_t edges[] = {0x7FC00000, 0x7F800000, 0xFF800000, 0x7F7FFFFF,
                                     0xFF7FFFFF, 0x00000000, 0x80000000, 0x00800000};
    static const float scales[] = {0.001f, 0.1f, -1.0f, 2.0f, 4.0f, -4.0f, 30.0f, 1000.0f};
    const input_kind kind = draw_kind();

    if (kind == EXTREME) {
        union {
            uint32_t bits;
            float value;
        } edge;
        edge.bits = edges[draw_below(COUNT(edges))];
        return edge.value;
    }
    const float value = bench_float_within(low, high);
    return kind == WIDE ? value * scales[draw_below(COUNT(scales))] : value;
}
