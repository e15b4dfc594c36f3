/* Any board with one flash and one RAM. The link command defines their origins and lengths. */
MEMORY
{
    FLASH (rx) : ORIGIN = flash_origin, LENGTH = flash_length
    RAM (rw) : ORIGIN = ram_origin, LENGTH = ram_length
}
ENTRY(reset)

SECTIONS
{
    .text : { KEEP(*(.start)) *(.text* .rodata* .srodata*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .data : ALIGN(8) { data_start = .; *(.data* .sdata*) data_end = .; } > RAM AT > FLASH
    .bss (NOLOAD) : ALIGN(8) { bss_start = .; *(.bss* .sbss* COMMON) bss_end = .; } > RAM
    data_image = LOADADDR(.data);
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
    ASSERT(stack_top - bss_end >= 3K, "the case leaves less than 3 KB for the stack")
}
