#include "cli/cli.h"
#include "io/output.h"

int main(int argc, char **argv)
{
    output_clean_up_at_exit();
    return cli_main(argc, (const char *const *)argv, stdout, stderr);
}
