#include "ports/stm32g4/core.h"

#include <string.h>
#include <unicorn/unicorn.h>

#include "ports/stm32g4/g4_model.h"
#include "support/check.h"

#define FLASH_SIZE 0x20000u
#define RAM_SIZE 0x8000u
#define RETURN_ADDRESS (CORE_FLASH + FLASH_SIZE - 16u)
#define BRANCH_TO_SELF 0xE7FEu
#define EXCEPTION_FRAME 104u /* With the FPU's registers. */
#define LONGEST_EXCEPTION 100000

typedef struct {
    uint16_t size, instructions, fpu_instructions;
} block;

void (*core_profiler)(uint32_t address, uint32_t instructions);

static uc_engine *engine;
static uc_context *interrupted;
static uint16_t flash[FLASH_SIZE / 2];
static uint32_t ram[RAM_SIZE / 4];
static block blocks[FLASH_SIZE / 2];
static uint32_t resume_at;
static long executed, limit;
static bool in_exception;

static void check(uc_err error)
{
    if (error != UC_ERR_OK) {
        fail_msg("Unicorn: %s", uc_strerror(error));
    }
}

static const block *decode(uint32_t address, uint32_t size)
{
    const uint32_t first = (address - CORE_FLASH) / 2;
    block *b = &blocks[first];
    if (b->size != size) {
        *b = (block){.size = (uint16_t)size};
        for (uint32_t i = first; i < first + size / 2; i += flash[i] >= 0xE800u ? 2 : 1) {
            b->instructions++;
            b->fpu_instructions +=
                (flash[i] & 0xEC00u) == 0xEC00u && (flash[i + 1] & 0xE00u) == 0xA00u;
        }
    }
    return b;
}

static void enter_block(uc_engine *uc, uint64_t address, uint32_t size, void *unused)
{
    (void)unused;
    resume_at = (uint32_t)address;
    const block *b = decode(resume_at, size);
    uint32_t status = 0;
    if (executed >= limit) {
        uc_reg_read(uc, UC_ARM_REG_XPSR, &status);
    }
    const bool in_if_then = (status & 0x0600FC00u) != 0;
    if (address == RETURN_ADDRESS || (executed >= limit && !in_if_then) || g4_model_objection()) {
        uc_emu_stop(uc);
        return;
    }
    executed += b->instructions;
    g4_model_execute(b->instructions, b->fpu_instructions != 0);
    if (in_exception && core_profiler != NULL) {
        core_profiler(resume_at, b->instructions);
    }
}

static uint64_t read_register(uc_engine *uc, uint64_t offset, unsigned size, void *base)
{
    (void)uc;
    g4_model_require(size == 4, "a register is not read as a word");
    return g4_model_read(*(const uint32_t *)base + (uint32_t)offset);
}

static void write_register(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value,
                           void *base)
{
    (void)uc;
    g4_model_require(size == 4, "a register is not written as a word");
    g4_model_write(*(const uint32_t *)base + (uint32_t)offset, (uint32_t)value);
}

static uint32_t vector(int number)
{
    uint32_t entry = 0;
    memcpy(&entry, &flash[2 * (size_t)number], sizeof entry);
    return entry;
}

void core_close(void)
{
    if (engine != NULL) {
        uc_context_free(interrupted);
        uc_close(engine);
        engine = NULL;
    }
}

void core_reset(const void *image, size_t size)
{
    static uint32_t regions[][2] = {{0x40000000, 0x20000000}, {0xE0000000, 0x100000}};
    const union {
        uc_cb_hookcode_t function;
        void *pointer;
    } hook = {enter_block};
    uc_hook handle = 0;

    core_close();
    g4_model_reset();
    assert_at_most(size, RETURN_ADDRESS - CORE_FLASH);
    memcpy(flash, image, size);
    flash[(RETURN_ADDRESS - CORE_FLASH) / 2] = BRANCH_TO_SELF;
    memset(blocks, 0, sizeof blocks);
    memset(ram, CORE_RAM_FILL, sizeof ram);

    check(uc_open(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS, &engine));
    check(uc_ctl_set_cpu_model(engine, UC_CPU_ARM_CORTEX_M4));
    check(uc_mem_map_ptr(engine, CORE_FLASH, FLASH_SIZE, UC_PROT_READ | UC_PROT_EXEC, flash));
    check(uc_mem_map_ptr(engine, CORE_RAM, RAM_SIZE, UC_PROT_READ | UC_PROT_WRITE, ram));
    for (size_t i = 0; i < LENGTH(regions); i++) {
        check(uc_mmio_map(engine, regions[i][0], regions[i][1], read_register, regions[i],
                          write_register, regions[i]));
    }
    check(uc_hook_add(engine, &handle, UC_HOOK_BLOCK, hook.pointer, NULL, 1, 0));
    check(uc_context_alloc(engine, &interrupted));
    const uint32_t stack = vector(0);
    check(uc_reg_write(engine, UC_ARM_REG_SP, &stack));
    resume_at = vector(1);
}

static void run_from(uint32_t address, long instructions)
{
    executed = 0;
    limit = instructions;
    check(uc_emu_start(engine, address | 1u, 0, 0, 0));
    if (g4_model_objection() != NULL) {
        fail_msg("%s, near 0x%08X", g4_model_objection(), (unsigned)resume_at);
    }
}

void core_run(long instructions)
{
    in_exception = false;
    run_from(resume_at, instructions);
}

long core_exception(int number)
{
    const uint32_t program = resume_at, link = RETURN_ADDRESS | 1u;
    uint32_t stack = 0;
    assert_true(vector(number) & 1u);
    check(uc_context_save(engine, interrupted));
    check(uc_reg_read(engine, UC_ARM_REG_SP, &stack));
    stack = (stack - EXCEPTION_FRAME) & ~7u;
    check(uc_reg_write(engine, UC_ARM_REG_SP, &stack));
    check(uc_reg_write(engine, UC_ARM_REG_LR, &link));
    in_exception = true;
    run_from(vector(number), LONGEST_EXCEPTION);
    assert_true(executed < LONGEST_EXCEPTION);
    check(uc_context_restore(engine, interrupted));
    resume_at = program;
    return executed;
}

void *core_ram(uint32_t address)
{
    assert_in_range(address, CORE_RAM, CORE_RAM + RAM_SIZE - 1);
    return (unsigned char *)ram + (address - CORE_RAM);
}
