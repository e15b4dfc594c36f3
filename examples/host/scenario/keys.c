#include "scenario/keys.h"

static const key_spec keys[] = {
    {"scenario.format", KEY_INTEGER, "", "[1, 1]", "1", "Version of the file format."},
    {"scenario.extends", KEY_TEXT, "", "", NULL,
     "A built-in scenario or machine, or a file, whose keys this one starts from."},
    {"scenario.title", KEY_TEXT, "", "", NULL, "One line for the list and the report."},
    {"scenario.description", KEY_TEXT, "", "", NULL, "A paragraph for the report."},
    {"scenario.figures", KEY_TEXT, "", "", NULL,
     "The figures for the summary and the table of cases; otherwise the first three."},
    {"scenario.prefix", KEY_TEXT, "", "", "motor", "Starts each name in a generated header."},
    {"motor.type", KEY_TEXT, "", "", KEY_REQUIRED,
     "The kind of machine, which decides which of the keys below apply."},
    {"run.seconds", KEY_NUMBER, "s", "(0, 1e6]", "1", "Simulated time."},
};

const key_table common_keys = KEY_TABLE("All machines", keys);
