/* Everything that depends on a compiler or a core, each with a portable fallback. Define
 * SAL_PORTABLE to get the fallbacks everywhere. */
#ifndef SALIENT_SRC_CORE_INTRINSICS_H
#define SALIENT_SRC_CORE_INTRINSICS_H

#include <stdbool.h>
#include <stdint.h>

#if defined(__GNUC__) && !defined(__TI_COMPILER_VERSION__) && !defined(SAL_PORTABLE)
#define SAL_GNU 1
#define SAL_INLINE static inline __attribute__((always_inline))
#define SAL_OUT_OF_LINE static __attribute__((noinline))
#define SAL_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#else
#define SAL_GNU 0
#define SAL_INLINE static inline
#define SAL_OUT_OF_LINE static
#define SAL_UNLIKELY(condition) (condition)
#endif

/* usual && !exception, in one comparison and with no branch between the two. */
SAL_INLINE bool sal_unless(bool usual, bool exception)
{
    return (unsigned)usual > (unsigned)exception;
}

typedef union {
    float number;
    uint32_t bits;
} sal_float_word;

/* The IEEE 754 bits of x. Under -ffast-math their origin is hidden from the optimiser, which could
 * otherwise assume that they never show NaN or infinity. */
SAL_INLINE uint32_t sal_float_bits(float x)
{
    sal_float_word word;
    word.number = x;
    uint32_t bits = word.bits;
#if SAL_GNU && defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
    __asm__("" : "+r"(bits));
#endif
    return bits;
}

SAL_INLINE float sal_float_from_bits(uint32_t bits)
{
    sal_float_word word;
    word.bits = bits;
    return word.number;
}

SAL_INLINE float sal_abs(float x)
{
#if SAL_GNU
    return __builtin_fabsf(x);
#else
    return sal_float_from_bits(sal_float_bits(x) & UINT32_C(0x7fffffff));
#endif
}

/* The square root of a finite x >= 0, with no call to libm whatever the compiler's flags. */
SAL_INLINE float sal_root(float x)
{
#if SAL_GNU && defined(__arm__) && defined(__ARM_FP)
    __asm__("vsqrt.f32 %0, %1" : "=t"(x) : "t"(x));
    return x;
#elif SAL_GNU && defined(__aarch64__)
    __asm__("fsqrt %s0, %s1" : "=w"(x) : "w"(x));
    return x;
#elif SAL_GNU && defined(__SSE_MATH__)
    __asm__("sqrtss %0, %0" : "+x"(x));
    return x;
#elif SAL_GNU && defined(__riscv_fsqrt)
    __asm__("fsqrt.s %0, %1" : "=f"(x) : "f"(x));
    return x;
#else
    /* Halving the exponent is within 6.1 %; each of Heron's steps squares the error. */
    const uint32_t bits = sal_float_bits(x) & UINT32_C(0x7fffffff);
    if (bits < UINT32_C(0x00800000)) {
        return 0.0f;
    }
    float guess = sal_float_from_bits((bits >> 1) + UINT32_C(0x1fc00000));
    guess = 0.5f * (guess + x / guess);
    guess = 0.5f * (guess + x / guess);
    return 0.5f * (guess + x / guess);
#endif
}

/* Limits x, which must not be NaN, to ±1, with an error below 2^-31. Arm's conversion to Q31
 * saturates. */
SAL_INLINE float sal_saturate_unit(float x)
{
#if SAL_GNU && defined(__arm__) && defined(__ARM_FP) && __ARM_ARCH >= 7
    __asm__("vcvt.s32.f32 %0, %0, #31\n\tvcvt.f32.s32 %0, %0, #31" : "+t"(x));
    return x;
#else
    const uint32_t one = UINT32_C(0x3f800000);
    const uint32_t sign = sal_float_bits(x) & UINT32_C(0x80000000);
    return (sal_float_bits(x) ^ sign) > one ? sal_float_from_bits(sign | one) : x;
#endif
}

/* x itself, computed by this point and held in a register. It stops the optimiser from building
 * one constant many times, and from keeping the parts of a sum alive. */
SAL_INLINE int32_t sal_settle(int32_t x)
{
#if SAL_GNU && defined(__arm__)
    __asm__ volatile("" : "+l"(x));
#endif
    return x;
}

/* The same for a float: a product that is used often costs less than fusing it into each sum. */
SAL_INLINE float sal_settle_float(float x)
{
#if SAL_GNU && defined(__arm__) && defined(__ARM_FP)
    __asm__("" : "+t"(x));
#endif
    return x;
}

/* Makes the compiler finish its stores here and load afresh afterwards. On a core with eight
 * working registers, that is cheaper than keeping the values. */
SAL_INLINE void sal_release_registers(void)
{
#if SAL_GNU && defined(__thumb__) && !defined(__thumb2__)
    __asm__ volatile("" ::: "memory");
#endif
}

/* Limits x to the range of 16 bits. SAL_FAST_SATURATION says that this takes one instruction. */
#if SAL_GNU && defined(__ARM_FEATURE_SAT)
#define SAL_FAST_SATURATION 1
#else
#define SAL_FAST_SATURATION 0
#endif

SAL_INLINE int32_t sal_saturate_16(int32_t x)
{
#if SAL_FAST_SATURATION
    return (int32_t)__builtin_arm_ssat(x, 16);
#else
    return (int16_t)x == x ? x : (x >> 31) ^ INT16_MAX;
#endif
}

/* The number of zeros above the highest one of x, which must not be zero. */
SAL_INLINE unsigned sal_leading_zeros(uint32_t x)
{
#if SAL_GNU && (defined(__ARM_FEATURE_CLZ) || defined(__x86_64__))
    return (unsigned)__builtin_clz(x);
#else
    unsigned zeros = 0;
    if ((x >> 16) == 0) {
        zeros = 16;
        x <<= 16;
    }
    if ((x >> 24) == 0) {
        zeros += 8;
        x <<= 8;
    }
    if ((x >> 28) == 0) {
        zeros += 4;
        x <<= 4;
    }
    /* The constant lists, in two bits each, the zeros above 0 to 15 in four bits. */
    return zeros + (unsigned)((UINT32_C(0x55ac) >> (2 * (x >> 28))) & 3u);
#endif
}

#endif
