/* The parts of qemu_arm.c whose instructions must be known one by one. Valid on every Cortex-M. */
    .syntax unified
    .thumb
    .text

    .macro function name
    .global \name
    .type \name, %function
\name:
    .endm

/* Stands in for timed_frame.function: calls it between two readings of SysTick. It leaves the
 * stack and the argument and result registers alone, so it suits any signature. */
function timed_call
    mov ip, r4
    ldr r4, =timed_frame
    str r5, [r4, #12]
    str r6, [r4, #16]
    mov r5, ip
    str r5, [r4, #20]
    mov r5, lr
    str r5, [r4, #24]
    ldr r5, [r4, #0]
    mov ip, r5
    ldr r5, =0xE000E018
    ldr r6, [r5]
    blx ip
    ldr r5, [r5]
function timed_call_end
    str r6, [r4, #4]
    str r5, [r4, #8]
    ldr r5, [r4, #24]
    mov ip, r5
    ldr r5, [r4, #12]
    ldr r6, [r4, #16]
    ldr r4, [r4, #20]
    bx ip
    .ltorg

/* With the call: 2 * r0 + 2 instructions. */
function known_loop
1:  subs r0, #1
    bne 1b
    bx lr

/* With the call: 39, 3 and 2 instructions. */
function known_39
    .rept 36
    nop
    .endr
function known_3
    nop
function known_2
    bx lr

function semihost
    bkpt 0xAB
    bx lr
