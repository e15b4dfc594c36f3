#include "report/html.h"

#include <salient/core/version.h>
#include <string.h>

#include "report/markup.h"
#include "report/svg.h"
#include "report/tables.h"

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:1200px;"
    "margin:0 auto;padding:16px 24px}\n"
    "h1{margin:.4em 0 .2em}h2{margin:0}h3{margin:1.2em 0 .3em;font-size:1em}p{max-width:56em}\n"
    "section{border-top:2px solid #222;margin-top:36px;padding-top:14px}\n"
    "a{color:#0062a0;text-decoration:none}code{font-size:12.5px}small,.source{color:#666}\n"
    ".command{margin:.2em 0;color:#666}.source{font-size:13px}\n"
    "table{border-collapse:collapse;font-size:13.5px;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:3px 10px;text-align:left;border-bottom:1px solid #e4e4e4}\n"
    "th{border-color:#888;vertical-align:bottom}th small{font-weight:400}\n"
    ".group{background:#f1f4f6;border:0}.span{text-align:center;border-left:12px solid #fff}\n"
    ".n{text-align:right}.n,.v{white-space:nowrap}.wide{overflow-x:auto;margin:14px 0}\n"
    ".met{color:#00704f}.missed{color:#b3261e}\n"
    ".note,.warning{border-left:3px solid #999;padding-left:10px;font-size:13.5px;margin:6px 0}\n"
    ".warning{border-color:#d55e00}\n"
    ".facts{display:flex;flex-wrap:wrap;gap:12px 40px;align-items:start;margin:14px 0}\n"
    ".facts>div{flex:1 1 280px;font-size:13.5px}.facts>.figures{flex:0 1 auto}\n"
    "summary{cursor:pointer;margin-top:6px}\n"
    ".keys{columns:270px;column-gap:24px;list-style:none;margin:3px 0;padding:0}\n"
    ".keys li{display:flex;justify-content:space-between;align-items:baseline;gap:12px;"
    "break-inside:avoid;border-bottom:1px solid #eee}\n"
    ".keys span{text-align:right;overflow-wrap:anywhere}\n"
    ".plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(460px,100%),1fr));"
    "gap:10px 16px;margin-top:14px;align-items:start}.plots>svg{width:100%;break-inside:avoid}\n";

/* The first channel of the chart with this title. */
static const curve *curve_to_compare(const result *r, const char *title)
{
    for (size_t i = 0; r && i < r->chart_count; i++) {
        const chart *c = &r->charts[i];
        if (strcmp(c->title, title) == 0 && c->curves[0].kind <= CURVE_REFERENCE) {
            return &c->curves[0];
        }
    }
    return NULL;
}

/* On an x-y plot the axes already say what is drawn. */
static const char *overlay_label(const chart *c, const curve *line, const char *run, arena *memory)
{
    return c->over_time ? arena_printf(memory, "%s, %s", line->label, run) : run;
}

static void print_chart(FILE *out, const study *st, size_t case_index, const chart *c)
{
    arena scratch = {NULL};
    overlay *overlays = ARENA_NEW(&scratch, overlay, st->case_count);
    size_t count = 0;
    const case_runs *runs = &st->cases[case_index];
    const curve *fixed = curve_to_compare(runs->in[FORMAT_FIXED], c->title);
    if (c->compare && fixed && runs->in[FORMAT_FLOAT]) {
        const char *label = overlay_label(c, fixed, "fixed point", &scratch);
        overlays[count++] = (overlay){fixed, label, true};
    }
    for (size_t i = 1; c->compare && case_index == 0 && i < st->case_count; i++) {
        const scenario_case *other = &st->scenario->cases[i];
        const curve *line = curve_to_compare(study_main_run(st, i), c->title);
        if (other->show == SHOW_OVERLAY && line) {
            const char *label = overlay_label(c, line, other->name, &scratch);
            overlays[count++] = (overlay){line, label, false};
        }
    }
    svg_chart(out, c, overlays, count);
    arena_free(&scratch);
}

static void print_charts(FILE *out, const study *st, size_t case_index)
{
    const result *r = study_main_run(st, case_index);
    fputs("<div class=plots>\n", out);
    for (size_t i = 0; i < r->chart_count; i++) {
        print_chart(out, st, case_index, &r->charts[i]);
    }
    fputs("</div>\n", out);
}

static bool has_remark(const result *r, const remark *wanted)
{
    for (size_t i = 0; r && i < r->remark_count; i++) {
        if (strcmp(r->remarks[i].text, wanted->text) == 0) {
            return true;
        }
    }
    return false;
}

/* Each is printed once. Of the further cases, only the warnings are. */
static void print_remarks(FILE *out, const study *st, size_t case_index, number_format format)
{
    const result *r = st->cases[case_index].in[format];
    const result *main_run = study_main_run(st, case_index);
    for (size_t i = 0; r && i < r->remark_count; i++) {
        const remark *m = &r->remarks[i];
        bool told = (r != main_run && has_remark(main_run, m)) ||
                    (case_index > 0 && (!m->is_warning || has_remark(st->cases[0].in[format], m)));
        if (!told) {
            markup(out, "<p class=$>$$$$</p>\n", m->is_warning ? "warning" : "note",
                   st->scenario->cases[case_index].name, case_index ? ": " : "",
                   r != main_run ? "Fixed point: " : "", m->text);
        }
    }
}

static void print_facts(FILE *out, const study *st)
{
    const result *r = study_main_run(st, 0);
    size_t inherited = 0;
    for (size_t i = 0; i < r->parameter_count; i++) {
        inherited += r->parameters[i].inherited;
    }
    fputs("<div class=facts>", out);
    table_of_figures(out, st);
    fputs("<div><b>Settings</b>", out);
    table_of_parameters(out, r, false);
    if (inherited > 0) {
        fprintf(out, "<details><summary>Machine data and other inherited settings (%zu)</summary>",
                inherited);
        table_of_parameters(out, r, true);
        fputs("</details>", out);
    }
    fputs("</div></div>\n", out);
}

static void print_section(FILE *out, const study *st, bool is_alone)
{
    const scenario *sc = st->scenario;
    markup(out, "<section id=\"$\"><h2>$</h2>\n<p class=command><code>salient run $$$", sc->name,
           *sc->title ? sc->title : sc->name, sc->name,
           st->cases[0].in[FORMAT_FLOAT] ? "" : " --fixed", scenario_overrides(sc));
    fputs(is_alone ? "</code></p>\n" : "</code> · <a href=\"#top\">contents</a></p>\n", out);
    if (*sc->description) {
        markup(out, "<p>$</p>\n", sc->description);
    }
    print_facts(out, st);
    list_of_sources(out, st);
    for (size_t i = 0; i < st->case_count; i++) {
        print_remarks(out, st, i, FORMAT_FLOAT);
        print_remarks(out, st, i, FORMAT_FIXED);
    }
    print_charts(out, st, 0);
    table_of_cases(out, st);
    for (size_t i = 1; i < st->case_count; i++) {
        if (sc->cases[i].show == SHOW_PLOTS) {
            markup(out, "<h3>$</h3>\n", sc->cases[i].name);
            print_charts(out, st, i);
        }
    }
    fputs("</section>\n", out);
}

void html_report(FILE *out, const study *studies, size_t count)
{
    markup(out,
           "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
           "<meta name=viewport content=\"width=device-width,initial-scale=1\">\n"
           "<title>Salient: $</title>\n",
           count == 1 ? studies->scenario->name : "all scenarios");
    fprintf(out, "<style>\n%s</style></head>\n<body><h1 id=top>Salient %s</h1>\n", style,
            SAL_VERSION_STRING);
    fputs("<p>The library's controllers in closed loop with simulated machines. Plots and figures "
          "give the machine's true values. Each plotted curve keeps its extremes, so no peak is "
          "lost to thinning.",
          out);
    if (count > 1) {
        fputs(" Each scenario runs in float and in fixed point. Plots show the float run, with "
              "fixed point as a pale band where the two are compared. A published figure is met "
              "if both formats lie within the bound or the tolerance beside it; the percentage is "
              "the larger of their deviations.</p>\n",
              out);
        table_of_contents(out, studies, count);
    }
    for (size_t i = 0; i < count; i++) {
        print_section(out, &studies[i], count == 1);
    }
    fputs("</body></html>\n", out);
}
