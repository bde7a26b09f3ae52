/*
 * A .COM file. In an emulator, a write to a page on which code has run is very slow, and DOS may
 * load a program at any paragraph. So a whole page lies between the code and all that is written:
 *
 *     PSP | jump | constants, first values of data | code | gap | data | bss | stack | heap
 */
ENTRY(start)

PAGE = 0x1000;

SECTIONS {
    . = 0x100;
    .head : { KEEP(*(.entry)) *(.rodata*) }
    data_image = .;
    . = MAX(. + SIZEOF(.data), 0x100 + PAGE);
    .text : { *(.text*) }

    .data ALIGN(. + PAGE, 16) : AT(data_image) { data_start = .; *(.data*) data_end = .; }
    .bss (NOLOAD) : { *(.bss*) *(COMMON) bss_end = .; }
    stack_top = ALIGN(. + stack_size, 16);
    ASSERT(stack_top <= 0xFFF0, "the program does not fit in 64 KB")

    /DISCARD/ : { *(.note*) *(.comment) *(.eh_frame*) }
}
