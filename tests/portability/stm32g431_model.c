/* Runs a benchmark image for the STM32G431 in Unicorn, and prints what it sends. The UART sends,
 * and the cycle counter runs, only once the image has set them up. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unicorn/unicorn.h>

#define FLASH 0x08000000u
#define FLASH_SIZE 0x20000u
#define RAM 0x20000000u
#define RAM_SIZE 0x8000u
#define PAGE 0x1000u
#define TIMEOUT_US 120000000u

enum {
    RCC,
    PWR,
    FLASH_CONTROL,
    GPIOA,
    USART,
    DWT,
    SYSTEM,
    PAGES
};
static const uint32_t page_addresses[PAGES] = {0x40021000, 0x40007000, 0x40022000, 0x48000000,
                                               0x40004000, 0xE0001000, 0xE000E000};
static uint32_t pages[PAGES][PAGE / 4u];
#define REGISTER(page, offset) pages[page][(offset) / 4u]

static void require(bool condition, const char *cause)
{
    if (!condition) {
        fprintf(stderr, "stm32g431 model: %s\n", cause);
        exit(EXIT_FAILURE);
    }
}

static uint64_t read_register(uc_engine *engine, uint64_t offset, unsigned size, void *page)
{
    uint32_t *value = (uint32_t *)page + offset / 4u;
    (void)engine;
    (void)size;
    if (value == &REGISTER(DWT, 0x004)) {
        require((REGISTER(SYSTEM, 0xDFC) >> 24 & 1u) && (REGISTER(DWT, 0x000) & 1u),
                "the cycle counter is off");
        ++*value;
    }
    return *value;
}

static void send(uint32_t character)
{
    const uint32_t divider = REGISTER(USART, 0x40C);
    require((REGISTER(RCC, 0x04C) & 1u) && (REGISTER(RCC, 0x058) >> 17 & 1u), "a clock is off");
    require(REGISTER(GPIOA, 0x000) == 0xABFFFFEFu && REGISTER(GPIOA, 0x020) == 0x700u,
            "PA2, and only PA2, must go to USART2");
    require(REGISTER(USART, 0x400) == 9u, "USART2 is not set to transmit 8N1");
    require(REGISTER(RCC, 0x008) == 0xFu, "the clock is not the PLL's");
    require(divider > 0u && abs((int)(170000000u / divider) - 115200) < 1152, "not 115200 baud");
    if (character != '\r') {
        putchar((int)character);
    }
}

static void write_register(uc_engine *engine, uint64_t offset, unsigned size, uint64_t written,
                           void *page)
{
    uint32_t *value = (uint32_t *)page + offset / 4u;
    (void)engine;
    (void)size;
    *value = (uint32_t)written;
    /* The PLL locks and takes over at once. The firmware's test checks how the clock is set. */
    if (value == &REGISTER(RCC, 0x000)) {
        *value |= (*value & 1u << 24) << 1;
    } else if (value == &REGISTER(RCC, 0x008)) {
        *value |= (*value & 3u) << 2;
    } else if (value == &REGISTER(USART, 0x428)) {
        send(*value);
    }
}

static void check(uc_err error)
{
    require(error == UC_ERR_OK, uc_strerror(error));
}

int main(int argc, char **argv)
{
    static uint32_t image[FLASH_SIZE / 4u];
    uc_engine *engine = NULL;
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;

    if (file == NULL) {
        fprintf(stderr, "usage: stm32g431_model IMAGE.bin\n");
        return EXIT_FAILURE;
    }
    require(fread(image, 1, sizeof image, file) > 8u, "the image is empty");
    fclose(file);

    REGISTER(GPIOA, 0x000) = 0xABFFFFFFu; /* Analogue, but for the debug pins. */
    REGISTER(USART, 0x41C) = 0xC0u;       /* Ready to send. */
    check(uc_open(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS, &engine));
    check(uc_ctl_set_cpu_model(engine, UC_CPU_ARM_CORTEX_M4));
    check(uc_mem_map_ptr(engine, FLASH, FLASH_SIZE, UC_PROT_READ | UC_PROT_EXEC, image));
    check(uc_mem_map(engine, RAM, RAM_SIZE, UC_PROT_READ | UC_PROT_WRITE));
    for (int i = 0; i < PAGES; i++) {
        check(uc_mmio_map(engine, page_addresses[i], PAGE, read_register, pages[i], write_register,
                          pages[i]));
    }
    /* The run ends at the image's WFI. */
    check(uc_reg_write(engine, UC_ARM_REG_SP, &image[0]));
    check(uc_emu_start(engine, image[1], 0, TIMEOUT_US, 0));
    require((REGISTER(SYSTEM, 0xD88) >> 20 & 0xFu) == 0xFu, "the FPU is off");
    check(uc_close(engine));
    return EXIT_SUCCESS;
}
