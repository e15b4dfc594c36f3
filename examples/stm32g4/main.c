#include "application.h"
#include "board.h"
#include "control.h"
#include "g4_port.h"
#include "g4_system.h"

#if BOARD_TIMER_HZ != G4_CLOCK_HZ
#error "BOARD_TIMER_HZ must be the clock that g4_clock_init() sets"
#endif

int main(void)
{
    g4_clock_init();

    /* If the settings are refused, app_refusal says why, and the port holds the gates off. */
    (void)app_init();
    g4_port_init();
    g4_watchdog_start();

    /* The watchdog is fed only while both the interrupt and this loop run. */
    for (;;) {
        if (control_has_stepped()) {
            g4_watchdog_feed();
            app_poll(g4_run_switch_closed());
        }
    }
}
