#include "ports/stm32g4/symbols.h"

#include <stdio.h>
#include <string.h>

#include "support/check.h"

typedef struct {
    char name[80];
    unsigned address, size;
    long instructions, kept;
} symbol;

static symbol symbols[1000];
static size_t count;

void symbols_load(const char *path)
{
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    char line[200];
    for (count = 0; count < LENGTH(symbols) && fgets(line, sizeof line, file) != NULL;) {
        symbol *s = &symbols[count];
        *s = (symbol){.size = 0};
        count += sscanf(line, "%79s %*c %x %x", s->name, &s->address, &s->size) >= 2;
    }
    fclose(file);
}

static const symbol *find(const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(symbols[i].name, name) == 0) {
            return &symbols[i];
        }
    }
    fail_msg("no symbol %s", name);
    return symbols;
}

uint32_t symbol_address(const char *name)
{
    return find(name)->address;
}

uint32_t symbol_size(const char *name)
{
    return find(name)->size;
}

void profile_add(uint32_t address, uint32_t instructions)
{
    for (size_t i = 0; i < count; i++) {
        if (address - (symbols[i].address & ~1u) < symbols[i].size) {
            symbols[i].instructions += instructions;
            return;
        }
    }
}

void profile_restart(int keep)
{
    for (size_t i = 0; i < count; i++) {
        symbols[i].kept = keep ? symbols[i].instructions : symbols[i].kept;
        symbols[i].instructions = 0;
    }
}

void profile_print(void)
{
    for (size_t i = 0; i < count; i++) {
        if (symbols[i].kept > 0) {
            print_message("%8ld  %s\n", symbols[i].kept, symbols[i].name);
        }
    }
}
