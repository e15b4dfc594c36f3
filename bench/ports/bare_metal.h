#ifndef BARE_METAL_H
#define BARE_METAL_H

/* Gives the static variables their first values. */
void bare_metal_load_memory(void);

#endif
