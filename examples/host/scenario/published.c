#include "scenario/published.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "io/ini.h"
#include "io/number.h"

static bool take_word(const char **at, const char *word)
{
    if (strncasecmp(*at, word, strlen(word)) != 0) {
        return false;
    }
    *at += strlen(word);
    *at += strspn(*at, " \t");
    return true;
}

static bool take_number(const char **at, double *value)
{
    number n;
    const char *rest = number_scan(*at, *at + strlen(*at), true, &n);
    if (!rest || (n.mark == ',' && n.may_be_group)) {
        return false;
    }
    *value = n.value;
    *at = rest + strspn(rest, " \t");
    return true;
}

bool published_parse(const assignment *a, published *out, arena *memory, host_error *error)
{
    const char *text = ini_bare_value(a->value, NULL, memory), *at = text;
    *out = (published){.figure = strchr(a->key, '.') + 1, .kind = BOUND_MATCH, .at = a->at};
    if (take_word(&at, "at most")) {
        out->kind = BOUND_AT_MOST;
    } else if (take_word(&at, "at least")) {
        out->kind = BOUND_AT_LEAST;
    }
    bool ok = take_number(&at, &out->value);
    if (ok && out->kind == BOUND_MATCH && take_word(&at, "within")) {
        ok = take_number(&at, &out->tolerance) && out->tolerance > 0 && take_word(&at, "%");
        out->tolerance /= 100;
    }
    if (ok && take_word(&at, "from ")) {
        out->source = at;
    }
    return (ok && (out->source || !*at)) ||
           error_at_place(error, &a->at, a->key,
                          "expected a figure such as '3.92', '3.92 within 5 %%' or 'at most 0.1 "
                          "from SOURCE', found '%.60s'",
                          text);
}

const published *scenario_published(const scenario *sc, size_t case_index, const char *figure)
{
    const scenario_case *c = &sc->cases[case_index];
    for (size_t i = 0; i < c->published_count; i++) {
        if (strcasecmp(c->published[i].figure, figure) == 0) {
            return &c->published[i];
        }
    }
    return NULL;
}

bool published_is_checked(const published *p)
{
    return p->kind != BOUND_MATCH || p->tolerance > 0;
}

bool published_is_met(const published *p, double value)
{
    if (p->kind == BOUND_MATCH) {
        return !published_is_checked(p) || fabs(value - p->value) <= p->tolerance * fabs(p->value);
    }
    return p->kind == BOUND_AT_MOST ? value <= p->value : value >= p->value;
}
