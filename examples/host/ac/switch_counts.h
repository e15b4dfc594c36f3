/* How often an inverter's legs switch. Keep one for each span of time; start from `{0}`. */
#ifndef HOST_AC_SWITCH_COUNTS_H
#define HOST_AC_SWITCH_COUNTS_H

typedef struct {
    long k0;         /* Changes to the zero vector. They count in k1 to k3 as well. */
    long k1, k2, k3; /* Changes of one, two and three legs at once. */
    long kt;         /* Changes of any leg: k1 + 2·k2 + 3·k3. */
} switch_counts;

/* Call it each sample, with the legs in bits 0 to 2. */
void switch_counts_add(switch_counts *counts, unsigned before, unsigned after);

#endif
