#include <stddef.h>

#include <salient/ac/machine.h>

#include "../core/guard.h"

sal_status sal_machine_check(const sal_machine *machine)
{
    if (machine == NULL) {
        return SAL_BAD_POINTER;
    }
    if (machine->pole_pairs < 1 || machine->pole_pairs > 256) {
        return SAL_BAD_POLES;
    }
    if (!sal_is_nonnegative(machine->resistance)) {
        return SAL_BAD_RESISTANCE;
    }
    if (!sal_is_positive(machine->ld) || !sal_is_positive(machine->lq)) {
        return SAL_BAD_INDUCTANCE;
    }
    if (!sal_is_nonnegative(machine->magnet_flux)) {
        return SAL_BAD_FLUX;
    }
    if (sal_is_positive(machine->magnet_flux)) {
        return SAL_OK;
    }
    if (sal_abs(machine->ld - machine->lq) <= 1e-3f * machine->lq) {
        return SAL_BAD_SALIENCY;
    }
    return machine->ld > machine->lq ? SAL_OK : SAL_BAD_INDUCTANCE;
}
