#include "ac/switch_counts.h"

void switch_counts_add(switch_counts *counts, unsigned before, unsigned after)
{
    const unsigned changed = before ^ after;
    const unsigned legs = (changed & 1u) + (changed >> 1 & 1u) + (changed >> 2 & 1u);
    counts->k0 += legs > 0 && (after == 0 || after == 7);
    counts->k1 += legs == 1;
    counts->k2 += legs == 2;
    counts->k3 += legs == 3;
    counts->kt += legs;
}
