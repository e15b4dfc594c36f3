/* Whether a drive's settings suit the hardware that board.h describes. */
#ifndef COMMON_BOARD_CHECK_H
#define COMMON_BOARD_CHECK_H

#include "drive.h"

/* NULL if they do. Otherwise a sentence that names the key of the motor's INI file to change. */
const char *board_check(const drive_settings *settings);

#endif
