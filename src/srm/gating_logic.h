/* The switching rules that both formats share, in integers. A duty is within
 * ±SAL_GATE_ON, and a switch's share from 0 to SAL_GATE_ON. */
#ifndef SALIENT_SRC_SRM_GATING_LOGIC_H
#define SALIENT_SRC_SRM_GATING_LOGIC_H

#include <stdbool.h>

#include <salient/srm/gating.h>

#define SAL_GATE_ON INT32_C(32767)

/* What the measurements say. Each mask has a bit for each phase. */
typedef struct {
    unsigned conducting;
    unsigned over_limit;
    bool unknown; /* A measurement is not finite. */
    bool above_target;
    bool near_limit;
} sal_gating_view;

static inline sal_status sal_gating_check(sal_gating_converter converter, uint16_t phases,
                                          sal_gating_freewheel freewheel)
{
    if (phases < 2 || phases > SAL_SRM_MAX_PHASES) {
        return SAL_BAD_PHASES;
    }
    const bool known = (unsigned)converter <= (unsigned)SAL_GATING_C_DUMP &&
                       (unsigned)freewheel <= (unsigned)SAL_GATING_LOW_SIDE;
    return known ? SAL_OK : SAL_BAD_MODE;
}

static inline void sal_gating_prepare(sal_gating_logic *logic, sal_gating_converter converter,
                                      uint16_t phases, sal_gating_freewheel freewheel)
{
    logic->converter = (uint16_t)converter;
    logic->phases = phases;
    logic->alternating = freewheel == SAL_GATING_ALTERNATE ? UINT16_MAX : 0;
}

static inline void sal_gating_duties(const sal_srm_request *request, sal_q15 *duty)
{
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        const unsigned level = (unsigned)request[k];
        duty[k] =
            (sal_q15)(level <= (unsigned)SAL_SRM_MAGNETISE ? ((int32_t)level - 1) * SAL_GATE_ON
                                                           : -SAL_GATE_ON);
    }
}

/* In a half bridge one switch leads: it is on while the phase freewheels. The sides swap when a
 * phase stops freewheeling, since both switches are then alike and the swap costs no switching. */
static inline void sal_gate_alternate(sal_gating_logic *logic, unsigned freewheeling)
{
    const unsigned stopped = logic->freewheeling & ~freewheeling;
    logic->on_high_side = (uint16_t)((logic->on_high_side ^ stopped) & logic->alternating);
    logic->freewheeling = (uint16_t)freewheeling;
}

/* The common switch serves the highest duty. A phase's mean voltage is common + low - 1. */
static inline void sal_gate_n_plus_1(const sal_gating_logic *logic, const sal_gating_view *view,
                                     sal_q15 *duty, sal_gating_fixed_switches *switches)
{
    int32_t common = 0;
    bool must_demagnetise = view->unknown;
    for (unsigned k = 0; k < logic->phases; k++) {
        common = duty[k] > common ? duty[k] : common;
        must_demagnetise = must_demagnetise || (duty[k] < 0 && ((view->over_limit >> k) & 1u) != 0);
    }
    if (must_demagnetise) {
        common = 0;
    }
    for (unsigned k = 0; k < logic->phases; k++) {
        const int32_t wanted = SAL_GATE_ON + duty[k] - common;
        const int32_t low = wanted < 0 ? 0 : wanted > SAL_GATE_ON ? SAL_GATE_ON : wanted;
        switches->low[k] = (sal_q15)low;
        duty[k] = (sal_q15)(common + low - SAL_GATE_ON);
    }
    switches->shared = (sal_q15)common;
}

/* Above its target, the capacitor feeds each phase that magnetises. Below it, the dump switch stays
 * off, and a phase that would freewheel charges it instead. */
static inline void sal_gate_c_dump(const sal_gating_logic *logic, const sal_gating_view *view,
                                   sal_q15 *duty, sal_gating_fixed_switches *switches)
{
    unsigned magnetising = 0, demagnetising = 0;
    for (unsigned k = 0; k < logic->phases; k++) {
        magnetising |= (duty[k] > SAL_GATE_ON / 2 && !view->unknown ? 1u : 0u) << k;
        demagnetising |= (duty[k] < -SAL_GATE_ON / 2 ? 1u : 0u) << k;
    }
    const bool only_freewheeling = view->conducting != 0 && (view->conducting & demagnetising) == 0;
    const bool must_demagnetise = (view->over_limit & demagnetising) != 0;
    const bool wanted = (magnetising != 0 || only_freewheeling) && !must_demagnetise;
    const bool dump = view->unknown || view->near_limit || (view->above_target && wanted);
    for (unsigned k = 0; k < logic->phases; k++) {
        const bool on = ((magnetising >> k) & 1u) != 0;
        switches->low[k] = (sal_q15)(on ? SAL_GATE_ON : 0);
        duty[k] = (sal_q15)(on ? SAL_GATE_ON : dump ? 0 : -SAL_GATE_ON);
    }
    switches->shared = (sal_q15)(dump ? SAL_GATE_ON : 0);
}

/* Writes every switch of a converter with a shared one, and leaves in duty what each phase will
 * get. */
static inline void sal_gate_shared(const sal_gating_logic *logic, const sal_gating_view *view,
                                   sal_q15 *duty, sal_gating_fixed_switches *switches)
{
    /* The stores are volatile, so that no compiler calls memset for them. */
    volatile sal_gating_fixed_switches *cleared = switches;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        cleared->high[k] = 0;
        if (k >= logic->phases) {
            cleared->low[k] = 0;
            duty[k] = -SAL_GATE_ON;
        }
    }
    if (logic->converter == SAL_GATING_N_PLUS_1) {
        sal_gate_n_plus_1(logic, view, duty, switches);
    } else {
        sal_gate_c_dump(logic, view, duty, switches);
    }
}

#endif
