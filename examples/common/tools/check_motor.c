/* Runs on the build machine, so that a motor that does not suit the board fails the build with the
 * reason that the firmware would have for refusing to start. */
#include <stdio.h>

#include "board_check.h"

int main(int argc, char **argv)
{
    const char *reason = board_check(&DRIVE_GENERATED_SETTINGS);
    if (reason != NULL) {
        fprintf(stderr, "%s does not suit the board: %s\n", argc > 1 ? argv[1] : "motor.h", reason);
    }
    return reason != NULL;
}
