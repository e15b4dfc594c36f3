/* What the boards need in place of a C library. */
#include "bare_metal.h"

#include <stddef.h>
#include <stdint.h>

/* From the linker script. */
extern const uint32_t data_image[];
extern uint32_t data_start[], data_end[], bss_start[], bss_end[];

void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int value, size_t size);

/* The stores are volatile, or the compiler would turn each loop into a call of itself. */
void *memcpy(void *to, const void *from, size_t size)
{
    for (size_t i = 0u; i < size; i++) {
        ((volatile unsigned char *)to)[i] = ((const unsigned char *)from)[i];
    }
    return to;
}

void *memset(void *to, int value, size_t size)
{
    for (size_t i = 0u; i < size; i++) {
        ((volatile unsigned char *)to)[i] = (unsigned char)value;
    }
    return to;
}

void bare_metal_load_memory(void)
{
    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
}
