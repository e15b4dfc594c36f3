#include "report/terminal.h"

#define NAME_WIDTH 26
#define LABEL_WIDTH 38
#define NUMBER_WIDTH 12

static int characters(const char *text)
{
    int count = 0;
    for (; *text; text++) {
        count += (*text & 0xC0) != 0x80;
    }
    return count;
}

/* What pads the text to a width, with at least one space. */
static int padding(const char *text, int width)
{
    return characters(text) < width ? width - characters(text) : 1;
}

static void print_left(FILE *stream, const char *text, int width)
{
    fprintf(stream, "%s%*s", text, padding(text, width), "");
}

static void print_case(FILE *stream, const study *st, size_t index, number_format format)
{
    const result *r = st->cases[index].in[format];
    int width = 0;
    for (size_t i = 0; i < r->figure_count; i++) {
        width = characters(r->figures[i].label) > width ? characters(r->figures[i].label) : width;
    }
    for (const figure *f = r->figures; f < r->figures + r->figure_count; f++) {
        const published *p = study_published(st, index, f->name);
        fputs("  ", stream);
        print_left(stream, f->label, width + 1);
        fprintf(stream, "%*s ", NUMBER_WIDTH, figure_cell(f).text);
        print_left(stream, f->unit, 8);
        fputs(f->name, stream);
        if (p) {
            fprintf(stream, ", published %s%s", published_cell(p).text,
                    published_is_met(p, f->value) ? "" : ": missed");
        }
        fputc('\n', stream);
    }
}

void terminal_figures(FILE *stream, const study *st, number_format format)
{
    const scenario *sc = st->scenario;
    fprintf(stream, "%s%s%s (%s, %g s)\n", sc->name, *sc->title ? ": " : "", sc->title,
            format == FORMAT_FIXED ? "fixed point" : "float", st->cases[0].in[format]->seconds);
    print_case(stream, st, 0, format);
}

void terminal_summary_heading(FILE *stream)
{
    fprintf(stream, "%-*s%-*s%*s%*s  %s\n", NAME_WIDTH, "Scenario", LABEL_WIDTH, "Figure",
            NUMBER_WIDTH, format_name(FORMAT_FLOAT), NUMBER_WIDTH, format_name(FORMAT_FIXED),
            "Published");
}

void terminal_summary_row(FILE *stream, const study *st)
{
    const figure *f = study_headlines(st)[0];
    print_left(stream, st->scenario->name, NAME_WIDTH);
    if (f) {
        const char *label =
            arena_printf(st->scenario->memory, *f->unit ? "%s (%s)" : "%s%s", f->label, f->unit);
        print_left(stream, label, LABEL_WIDTH);
        for (number_format format = FORMAT_FLOAT; format < FORMAT_COUNT; format++) {
            fprintf(stream, "%*s", NUMBER_WIDTH,
                    figure_cell(study_figure(st, 0, format, f->name)).text);
        }
        const cell own = published_cell(study_published(st, 0, f->name));
        const cell all = tally_cell(study_tally(st));
        fprintf(stream, "%s%s%s%s", *own.text || *all.text ? "  " : "", own.text,
                *own.text && *all.text ? "; " : "", all.text);
    }
    fputc('\n', stream);
    fflush(stream);
}

void terminal_remarks(FILE *stream, const remark *remarks, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fprintf(stream, "%s: %s\n", remarks[i].is_warning ? "warning" : "note", remarks[i].text);
    }
}
