/* The part of the firmware that needs C2000Ware: clocks, pins, vectors and the watchdog. */
#include "application.h"
#include "board.h"
#include "control.h"
#include "f28_port.h"

#ifdef __TMS320C28XX__

#include "device.h"
#include "driverlib.h"

#if BOARD_TIMER_HZ != DEVICE_SYSCLK_FREQ
#error "BOARD_TIMER_HZ must be the system clock of device.h"
#endif

#define ADC_POWER_UP_US 5000u /* With the internal reference. */
#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))

static const f28_config peripherals = BOARD_PERIPHERALS;

static __interrupt void control_interrupt(void)
{
    f28_control_interrupt();
    Interrupt_clearACKGroup(INTERRUPT_ACK_GROUP1);
}

/* Waits for the watchdog. */
static __interrupt void halt(void)
{
    f28_outputs_off();
    for (;;) {
    }
}

static void set_vectors(void)
{
    Interrupt_initModule();
    Interrupt_initVectorTable();
    for (uint32_t vector = 3u; vector < 224u; vector++) {
        Interrupt_register(vector << 16, halt);
    }
    Interrupt_register(BOARD_INTERRUPT, control_interrupt);
}

static void connect_pins(const uint32_t *pins, size_t count)
{
    for (size_t i = 0u; i < count; i++) {
        GPIO_setPinConfig(pins[i]);
    }
}

int main(void)
{
    static const uint32_t gates[] = {BOARD_GATE_PINS};
    static const uint32_t encoder[] = {BOARD_ENCODER_PINS};

    Device_init();
    Device_initGPIO();
    set_vectors();
    GPIO_setPadConfig(BOARD_RUN_SWITCH_GPIO, GPIO_PIN_TYPE_PULLUP);
    GPIO_setPadConfig(BOARD_FAULT_GPIO, GPIO_PIN_TYPE_PULLUP);
    XBAR_setInputPin(XBAR_INPUT1, BOARD_FAULT_GPIO); /* Trip zone 1. */
    connect_pins(encoder, LENGTH_OF(encoder));
    for (size_t k = 0u; k < LENGTH_OF(peripherals.adc); k++) {
        ADC_setVREF(peripherals.adc[k], ADC_REFERENCE_INTERNAL, ADC_REFERENCE_3_3V);
    }

    /* If the settings are refused, app_refusal says why, and the port holds the gates off. */
    (void)app_init();
    f28_port_init(&peripherals);
    connect_pins(gates, LENGTH_OF(gates));
    DEVICE_DELAY_US(ADC_POWER_UP_US);
    Interrupt_enable(BOARD_INTERRUPT);
    EINT;
    f28_port_start();

    /* The watchdog has 13 ms. It is fed only while both the interrupt and this loop run. */
    SysCtl_serviceWatchdog();
    SysCtl_enableWatchdog();
    for (;;) {
        if (control_has_stepped()) {
            SysCtl_serviceWatchdog();
            app_poll(GPIO_readPin(BOARD_RUN_SWITCH_GPIO) == 0u);
        }
    }
}

#endif
