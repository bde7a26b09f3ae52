/* A 32-bit DPMI program, linked at 0; the stub moves it. Code shares no page with written data. */
ENTRY(start)

SECTIONS {
    . = 0;
    .text : { *(.text*) }
    .rodata : { *(.rodata*) }
    .data ALIGN(0x1000) : { *(.data*) *(.got*) }
    .bss (NOLOAD) : { bss_start = .; *(.bss*) *(COMMON) bss_end = .; }
    .stack (NOLOAD) : ALIGN(16) { . += stack_size; stack_top = .; }

    /DISCARD/ : { *(.note*) *(.comment) *(.eh_frame*) }
}
