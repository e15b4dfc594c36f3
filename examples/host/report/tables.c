#include "report/tables.h"

#include <math.h>
#include <string.h>

#include "report/markup.h"

static void print_format_headings(FILE *out, const study *st)
{
    for (number_format format = FORMAT_FLOAT; format < FORMAT_COUNT; format++) {
        if (st->cases[0].in[format]) {
            markup(out, "<th class=n>$", format_name(format));
        }
    }
}

static void print_values(FILE *out, const study *st, size_t case_index, const char *name)
{
    for (number_format format = FORMAT_FLOAT; format < FORMAT_COUNT; format++) {
        if (st->cases[0].in[format]) {
            markup(out, "<td class=n>$",
                   figure_cell(study_figure(st, case_index, format, name)).text);
        }
    }
}

/* Two cells: the published figure, and how the runs stand against it. */
static void print_published(FILE *out, const study *st, size_t case_index, const char *name)
{
    const published *p = study_published(st, case_index, name);
    markup(out, "<td class=n>$<td class=v>", published_cell(p).text);
    if (!p) {
        return;
    }
    double worst = 0;
    for (number_format format = FORMAT_FLOAT; format < FORMAT_COUNT; format++) {
        const figure *f = study_figure(st, case_index, format, name);
        double off = f && p->value != 0 ? f->value / p->value - 1 : 0;
        worst = fabs(worst) > fabs(off) ? worst : off;
    }
    if (published_is_checked(p)) {
        fputs(study_meets(st, case_index, p) ? "<b class=met>met</b> "
                                             : "<b class=missed>missed</b> ",
              out);
    }
    if (p->kind == BOUND_MATCH && p->value != 0 && isfinite(worst)) {
        fprintf(out, "%+.1f %%", 100 * worst);
    }
}

static void print_label(FILE *out, const figure *f)
{
    markup(out, *f->unit ? "$ <small>($)</small>" : "$$", f->label, f->unit);
}

void table_of_contents(FILE *out, const study *studies, size_t count)
{
    fputs("<div class=wide><table><tr><th>Scenario<th><th>Figure", out);
    print_format_headings(out, studies);
    fputs("<th class=n>Published<th>All published figures\n", out);
    for (size_t i = 0; i < count; i++) {
        const study *st = &studies[i];
        const family *kind = study_main_run(st, 0)->family;
        if (i == 0 || kind != study_main_run(st - 1, 0)->family) {
            markup(out, "<tr><th class=group colspan=7>$\n", kind->title);
        }
        const char *name = st->scenario->name;
        markup(out, "<tr><td class=v><a href=\"#$\">$</a><td>$<td>", name, name,
               st->scenario->title);
        const figure *f = study_headlines(st)[0];
        if (f) {
            tally t = study_tally(st);
            print_label(out, f);
            print_values(out, st, 0, f->name);
            markup(out, "<td class=n>$<td class=v><b class=$>$</b>\n",
                   published_cell(study_published(st, 0, f->name)).text,
                   t.met == t.checked ? "met" : "missed", tally_cell(t).text);
        }
    }
    fputs("</table></div>\n", out);
}

static void print_figures(FILE *out, const study *st, const figure *const *figures, bool compared)
{
    fputs("<table><tr><th>Figure", out);
    print_format_headings(out, st);
    fputs(compared ? "<th class=n>Published<th>\n" : "\n", out);
    for (; *figures; figures++) {
        const figure *f = *figures;
        markup(out, "<tr><td title=\"$\">", f->name);
        print_label(out, f);
        print_values(out, st, 0, f->name);
        if (compared) {
            print_published(out, st, 0, f->name);
        }
        fputc('\n', out);
    }
    fputs("</table>\n", out);
}

static size_t place_in(const figure *const *figures, const figure *f)
{
    size_t i = 0;
    while (figures[i] && figures[i] != f) {
        i++;
    }
    return i;
}

/* The figures that the scenario picks lead, then the published ones; the rest are folded away. */
void table_of_figures(FILE *out, const study *st)
{
    const scenario *sc = st->scenario;
    const result *r = study_main_run(st, 0);
    const figure **leading = ARENA_NEW(sc->memory, const figure *, r->figure_count + 1);
    const figure **others = ARENA_NEW(sc->memory, const figure *, r->figure_count + 1);
    size_t other_count = 0;
    for (const figure *const *f = study_headlines(st); *f; f++) {
        leading[place_in(leading, *f)] = *f;
    }
    for (const figure *f = r->figures; f < r->figures + r->figure_count; f++) {
        if (!*sc->figures || study_published(st, 0, f->name)) {
            leading[place_in(leading, f)] = f;
        } else if (!leading[place_in(leading, f)]) {
            others[other_count++] = f;
        }
    }
    fputs("<div class=figures>", out);
    print_figures(out, st, leading, !sc->changed && sc->cases[0].published_count > 0);
    if (other_count > 0) {
        fprintf(out, "<details><summary>Other figures (%zu)</summary>", other_count);
        print_figures(out, st, others, false);
        fputs("</details>", out);
    }
    fputs("</div>", out);
}

typedef struct {
    const figure *figure;
    bool is_published;
} column;

typedef struct {
    column *columns;
    size_t count;
} column_list;

static column *column_for(column_list *list, const figure *f, arena *memory)
{
    for (size_t i = 0; i < list->count; i++) {
        const figure *other = list->columns[i].figure;
        if (strcmp(other->name, f->name) == 0 && strcmp(other->unit, f->unit) == 0) {
            return &list->columns[i];
        }
    }
    list->columns = arena_grow(memory, list->columns, list->count, sizeof *list->columns);
    list->columns[list->count] = (column){f, false};
    return &list->columns[list->count++];
}

/* A case may report the same name in another unit, such as an error of position for one of speed.
 */
static bool case_has(const study *st, size_t case_index, const figure *wanted)
{
    const figure *f = result_figure(study_main_run(st, case_index), wanted->name);
    return f && strcmp(f->unit, wanted->unit) == 0;
}

static column_list columns_of_cases(const study *st)
{
    arena *memory = st->scenario->memory;
    column_list list = {NULL, 0};
    for (const figure *const *f = study_headlines(st); *f; f++) {
        for (size_t i = 1; i < st->case_count; i++) {
            const figure *own = result_figure(study_main_run(st, i), (*f)->name);
            if (own) {
                column_for(&list, own, memory);
            }
        }
    }
    for (size_t i = 1; i < st->case_count; i++) {
        const result *r = study_main_run(st, i);
        for (size_t k = 0; k < r->figure_count; k++) {
            if (study_published(st, i, r->figures[k].name)) {
                column_for(&list, &r->figures[k], memory)->is_published = true;
            }
        }
    }
    return list;
}

static bool has_values(const study *st, size_t case_index, const column *columns, size_t count)
{
    bool any = false;
    for (size_t k = 0; k < count; k++) {
        any = any || case_has(st, case_index, columns[k].figure);
    }
    return any;
}

static void print_cases(FILE *out, const study *st, const column *columns, size_t count)
{
    int formats = (st->cases[0].in[FORMAT_FLOAT] != NULL) + (st->cases[0].in[FORMAT_FIXED] != NULL);
    fputs("<div class=wide><table><tr><th rowspan=2>Case", out);
    for (size_t k = 0; k < count; k++) {
        fprintf(out, "<th class=span colspan=%d>", formats + (columns[k].is_published ? 2 : 0));
        print_label(out, columns[k].figure);
    }
    fputs("\n<tr>", out);
    for (size_t k = 0; k < count; k++) {
        print_format_headings(out, st);
        fputs(columns[k].is_published ? "<th class=n>Published<th>" : "", out);
    }
    for (size_t i = 1; i < st->case_count; i++) {
        if (!has_values(st, i, columns, count)) {
            continue;
        }
        const scenario_case *c = &st->scenario->cases[i];
        fputs("\n<tr><td class=v title=\"", out);
        for (size_t k = 0; k < c->assignment_count; k++) {
            markup(out, "$ = $\n", c->assignments[k].key, c->assignments[k].value);
        }
        markup(out, "\">$", c->name);
        for (size_t k = 0; k < count; k++) {
            const char *name = case_has(st, i, columns[k].figure) ? columns[k].figure->name : "";
            print_values(out, st, i, name);
            if (columns[k].is_published) {
                print_published(out, st, i, name);
            }
        }
    }
    fputs("\n</table></div>\n", out);
}

void table_of_cases(FILE *out, const study *st)
{
    const int page_width = 5; /* A figure takes 1, or 2 with its published value. */
    const column_list list = columns_of_cases(st);
    for (size_t first = 0, end = 0; first < list.count; first = end) {
        for (int width = 0; end < list.count && width + 2 <= page_width; end++) {
            width += list.columns[end].is_published ? 2 : 1;
        }
        print_cases(out, st, list.columns + first, end - first);
    }
}

void table_of_parameters(FILE *out, const result *r, bool inherited)
{
    fputs("<ul class=keys>", out);
    for (const parameter *p = r->parameters; p < r->parameters + r->parameter_count; p++) {
        if (p->inherited == inherited) {
            markup(out, "<li title=\"$\"><code>$</code> <span>$ <small>$</small></span>\n", p->help,
                   p->key, p->value, p->unit);
        }
    }
    fputs("</ul>\n", out);
}

void list_of_sources(FILE *out, const study *st)
{
    const scenario *sc = st->scenario;
    const char **seen = NULL;
    size_t count = 0;
    for (size_t i = 0; i < st->case_count && !sc->changed; i++) {
        for (size_t k = 0; k < sc->cases[i].published_count; k++) {
            const published *p = &sc->cases[i].published[k];
            const char *source = p->source ? p->source : sc->source;
            size_t n = 0;
            while (n < count && strcmp(seen[n], source) != 0) {
                n++;
            }
            if (n == count && *source) {
                markup(out, count ? "; $" : "<p class=source>Published figures: $", source);
                seen = arena_grow(sc->memory, seen, count, sizeof *seen);
                seen[count++] = source;
            }
        }
    }
    fputs(count ? "</p>\n" : "", out);
}
