#include "ports/c2000/f28_model.h"

#include <string.h>

#include "../../../examples/c2000/board.h"
#include "support/check.h"

#define CLOCK_HZ 100e6
#define FIRST_EPWM 0x4000u
#define OTHER_CLOCKS 0x38u /* In PCLKCR0. */
#define TBCLKSYNC 0x40000u

typedef enum {
    PWM,
    ADC,
    RESULT,
    QEP,
    SYSTEM,
    KINDS
} kind;

enum {
    TBCTL = 0x00,
    TBCTR = 0x04,
    CMPCTL = 0x08,
    DBCTL = 0x0C,
    AQCTLA = 0x40,
    AQCTLB = 0x42,
    DBRED = 0x51,
    DBFED = 0x53,
    TBPRD = 0x63,
    CMPA = 0x6A,
    CMPB = 0x6C,
    TZSEL = 0x80,
    TZCTL = 0x84,
    TZOSTFLG = 0x95,
    TZCLR = 0x97,
    TZOSTCLR = 0x99,
    TZFRC = 0x9B,
    ETSEL = 0xA4,
    ETPS = 0xA6,
    CTL1 = 0x00,
    CTL2 = 0x01,
    INTFLGCLR = 0x04,
    INTSEL1N2 = 0x07,
    SOC0CTL = 0x10,
    SOC1CTL = 0x12,
    QPOSCNT = 0x00,
    QPOSMAX = 0x04,
    QPOSILAT = 0x08,
    QDECCTL = 0x14,
    QEPCTL = 0x15,
    QFLG = 0x19,
    QCLR = 0x1A,
    PCLKCR0 = 0x22,
    OFFSETS = 0x100
};

typedef enum {
    OPEN,
    PROTECTED,
    READ_ONLY
} access;

typedef struct {
    kind of;
    uint32_t offset;
    int bits;
    access rule;
} known_register;

static const known_register known[] = {
    {PWM, TBCTL, 16, OPEN},         {PWM, TBCTR, 16, OPEN},          {PWM, CMPCTL, 16, OPEN},
    {PWM, DBCTL, 16, OPEN},         {PWM, AQCTLA, 16, OPEN},         {PWM, AQCTLB, 16, OPEN},
    {PWM, DBRED, 16, OPEN},         {PWM, DBFED, 16, OPEN},          {PWM, TBPRD, 16, OPEN},
    {PWM, CMPA, 32, OPEN},          {PWM, CMPB, 32, OPEN},           {PWM, TZSEL, 16, PROTECTED},
    {PWM, TZCTL, 16, PROTECTED},    {PWM, TZOSTFLG, 16, READ_ONLY},  {PWM, TZCLR, 16, PROTECTED},
    {PWM, TZOSTCLR, 16, PROTECTED}, {PWM, TZFRC, 16, PROTECTED},     {PWM, ETSEL, 16, OPEN},
    {PWM, ETPS, 16, OPEN},          {ADC, CTL1, 16, PROTECTED},      {ADC, CTL2, 16, PROTECTED},
    {ADC, INTFLGCLR, 16, OPEN},     {ADC, INTSEL1N2, 16, PROTECTED}, {ADC, SOC0CTL, 32, PROTECTED},
    {ADC, SOC1CTL, 32, PROTECTED},  {RESULT, 0, 16, READ_ONLY},      {RESULT, 1, 16, READ_ONLY},
    {QEP, QPOSCNT, 32, READ_ONLY},  {QEP, QPOSMAX, 32, OPEN},        {QEP, QPOSILAT, 32, READ_ONLY},
    {QEP, QDECCTL, 16, OPEN},       {QEP, QEPCTL, 16, OPEN},         {QEP, QFLG, 16, READ_ONLY},
    {QEP, QCLR, 16, OPEN},          {SYSTEM, PCLKCR0, 32, PROTECTED}};

static struct {
    f28_config wiring;
    uint32_t registers[KINDS][3][OFFSETS];
    uint32_t compare_a[3], compare_b[3];
    bool tripped[3], unlocked, interrupt_flag;
    target_pins pins;
    int accesses;
} chip;

void f28_model_reset(const f28_config *wiring)
{
    memset(&chip, 0, sizeof chip);
    chip.wiring = *wiring;
    chip.registers[SYSTEM][0][PCLKCR0] = OTHER_CLOCKS | TBCLKSYNC; /* As Device_init leaves it. */
    for (int k = 0; k < 3; k++) {
        chip.registers[PWM][k][TBCTL] = 0x83;
    }
}

void f28_model_trip(int zone)
{
    for (int k = 0; k < 3; k++) {
        uint32_t *pwm = chip.registers[PWM][k];
        if (pwm[TZSEL] >> (7 + zone) & 1u) {
            pwm[TZOSTFLG] |= 1u << (zone - 1);
            chip.tripped[k] = true;
        }
    }
}

static const known_register *find(uint32_t address, int bits, int *instance)
{
    const f28_config *w = &chip.wiring;
    const uint32_t *bases[KINDS] = {w->pwm, w->adc, w->result, &w->encoder, &w->cpu_system};
    if (++chip.accesses == chip.pins.glitch || chip.pins.fault) {
        f28_model_trip(1);
    }
    for (const known_register *r = known; r < known + LENGTH(known); r++) {
        for (*instance = 0; *instance < (r->of < QEP ? 3 : 1); ++*instance) {
            if (address == bases[r->of][*instance] + r->offset && bits == r->bits) {
                return r;
            }
        }
    }
    fail_msg("no %d-bit register at 0x%lx", bits, (unsigned long)address);
    *instance = 0;
    return known;
}

static uint32_t read_register(uint32_t address, int bits)
{
    int k = 0;
    const known_register *r = find(address, bits, &k);
    return chip.registers[r->of][k][r->offset];
}

static void write_pwm(int k, uint32_t offset, uint32_t value)
{
    if (offset == TZFRC || offset == TZCLR) {
        assert_int_equal(value, 4);
        chip.tripped[k] = offset == TZFRC;
    } else if (offset == TZOSTCLR) {
        chip.registers[PWM][k][TZOSTFLG] &= ~value;
    } else if (offset < TZSEL && offset != CMPA && offset != CMPB) {
        assert_true(f28_model_is_tripped());
        assert_false(chip.registers[SYSTEM][0][PCLKCR0] & TBCLKSYNC); /* Or they lose step. */
    }
}

static void write_register(uint32_t address, int bits, uint32_t value)
{
    int k = 0;
    const known_register *r = find(address, bits, &k);
    if (r->rule == READ_ONLY || (r->rule == PROTECTED && !chip.unlocked)) {
        fail_msg("the write to 0x%lx would be ignored", (unsigned long)address);
    }
    chip.registers[r->of][k][r->offset] = value;
    if (r->of == PWM) {
        write_pwm(k, r->offset, value);
    } else if (r->of == ADC && r->offset == INTFLGCLR && k == 0 && value == 1u) {
        chip.interrupt_flag = false;
    } else if (r->of == QEP && r->offset == QCLR) {
        chip.registers[QEP][0][QFLG] &= ~value;
    }
}

uint16_t f28_read16(uint32_t address)
{
    return (uint16_t)read_register(address, 16);
}

uint32_t f28_read32(uint32_t address)
{
    return read_register(address, 32);
}

void f28_write16(uint32_t address, uint16_t value)
{
    write_register(address, 16, value);
}

void f28_write32(uint32_t address, uint32_t value)
{
    write_register(address, 32, value);
}

void f28_unlock(void)
{
    chip.unlocked = true;
}

void f28_lock(void)
{
    chip.unlocked = false;
}

bool f28_model_is_tripped(void)
{
    bool all = true;
    for (int k = 0; k < 3; k++) {
        all = all && chip.tripped[k] && chip.registers[PWM][k][TZCTL] == 0xAu;
    }
    return all;
}

static void check_pwm(const uint32_t *pwm)
{
    assert_int_equal(pwm[TBCTL], 0x800A); /* Up and down, undivided, free running. */
    assert_near(CLOCK_HZ / (2 * pwm[TBPRD]), MOTOR_SAMPLE_RATE, 0.001 * MOTOR_SAMPLE_RATE);
    assert_int_equal(pwm[TBCTR], 0);
    assert_int_equal(pwm[CMPCTL], 0);    /* Shadowed, and loaded at zero. */
    assert_int_equal(pwm[AQCTLA], 0x61); /* High while the count is above CMPA. */
    assert_int_equal(pwm[TZCTL], 0xA);
    if (DRIVE_IS_SRM) {
        assert_int_equal(pwm[AQCTLB], 0x601);
        assert_int_equal(pwm[DBCTL], 0);
    } else {
        assert_int_equal(pwm[DBCTL], 0xB); /* Active high and complementary. */
        assert_between(pwm[DBRED] * 10.0, BOARD_DEAD_TIME_NS, BOARD_DEAD_TIME_NS + 9);
        assert_int_equal(pwm[DBFED], pwm[DBRED]);
    }
}

static void convert(int k, int slot, uint32_t channel, uint16_t signal)
{
    const uint32_t *adc = chip.registers[ADC][k];
    const uint32_t conversion = adc[slot == 0 ? SOC0CTL : SOC1CTL];
    const uint32_t first_pwm = (chip.wiring.pwm[0] - FIRST_EPWM) / 0x100u;
    assert_int_equal(adc[CTL1], 0x84); /* Powered, and interrupting once the result is there. */
    assert_int_equal(adc[CTL2], 2);    /* 50 MHz. */
    assert_int_equal(conversion >> 20, 5 + 2 * first_pwm);
    assert_int_equal(conversion >> 15 & 0xFu, channel);
    assert_between(((conversion & 0x1FFu) + 1) * 10.0, 75, BOARD_SAMPLING_NS);
    chip.registers[RESULT][k][slot] = signal;
}

static void count(const target_pins *pins)
{
    uint32_t *qep = chip.registers[QEP][0];
    const long range = (long)qep[QPOSMAX] + 1;
    assert_int_equal(qep[QDECCTL], 0);
    assert_int_equal(qep[QEPCTL], 0x9018); /* Wraps at QPOSMAX, and latches the index. */
    qep[QPOSCNT] = (uint32_t)((pins->counts % range + range) % range);
    if (pins->index) {
        qep[QPOSILAT] = (uint32_t)((pins->index_counts % range + range) % range);
        qep[QFLG] |= 0x400u;
    }
}

void f28_model_begin_period(const target_pins *pins)
{
    chip.pins = *pins;
    chip.accesses = 0;
    assert_int_equal(chip.registers[SYSTEM][0][PCLKCR0], OTHER_CLOCKS | TBCLKSYNC);
    assert_int_equal(chip.registers[PWM][0][ETSEL], 0x900); /* SOCA at each zero. */
    assert_int_equal(chip.registers[PWM][0][ETPS], 0x100);
    assert_int_equal(chip.registers[ADC][0][INTSEL1N2], 0x61); /* After the second conversion. */
    for (int k = 0; k < 3; k++) {
        check_pwm(chip.registers[PWM][k]);
        chip.compare_a[k] = chip.registers[PWM][k][CMPA] >> 16;
        chip.compare_b[k] = chip.registers[PWM][k][CMPB] >> 16;
        convert(k, 0, chip.wiring.current_channel[k], pins->analogue[k]);
    }
    convert(0, 1, chip.wiring.bus_channel, pins->analogue[SIGNAL_BUS]);
    count(pins);
    chip.interrupt_flag = true;
}

int f28_model_end_period(gate_duties *gates)
{
    assert_false(chip.interrupt_flag);
    assert_false(chip.unlocked);
    assert_int_equal(chip.registers[QEP][0][QFLG], 0);
    assert_true(chip.tripped[0] == chip.tripped[1] && chip.tripped[1] == chip.tripped[2]);
    *gates = (gate_duties){.on = !f28_model_is_tripped()};
    for (int k = 0; k < 3; k++) {
        const double top = chip.registers[PWM][k][TBPRD];
        assert_at_most(fmax(chip.compare_a[k], chip.compare_b[k]), top);
        gates->high[k] = 1 - chip.compare_a[k] / top;
        gates->low[k] = DRIVE_IS_SRM ? 1 - chip.compare_b[k] / top : 0;
    }
    chip.pins.glitch = 0;
    return chip.accesses;
}
