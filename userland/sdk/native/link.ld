/* A native program. Code shares no page with written data, and the stack lies below that data, so
 * that it overflows into a fault. */
ENTRY(start)

PHDRS {
    code PT_LOAD;
    stack PT_LOAD;
    data PT_LOAD;
}

SECTIONS {
    . = 0x400000;
    .text : { *(.text*) } :code
    .rodata : { *(.rodata*) } :code
    .stack ALIGN(0x1000) (NOLOAD) : { . += stack_size; stack_top = .; } :stack
    .data ALIGN(0x1000) : { *(.data*) *(.got*) } :data
    .bss : { *(.bss*) *(COMMON) } :data

    /DISCARD/ : { *(.note*) *(.comment) *(.eh_frame*) }
}
