/*
 * The kernel is loaded at 1 MB and runs at KERNEL_BASE + 1 MB. Code and written data never share
 * a page: an emulator is slow on pages that hold both.
 */
ENTRY(start) /* the loader works out its physical address */
KERNEL_BASE = 0xC0000000;

PHDRS {
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    . = KERNEL_BASE + 1M;
    .text : AT(ADDR(.text) - KERNEL_BASE) {
        KEEP(*(.multiboot))
        *(.text .text.*)
        kernel_code_end = .;
    } :code
    .rodata ALIGN(16) : {
        *(.rodata .rodata.*)
        . = ALIGN(4);
        fixups_start = .;
        KEEP(*(.fixups))
        fixups_end = .;
        modules_start = .;
        KEEP(*(.modules))
        modules_end = .;
        symbols_start = .;
        KEEP(*(.symbols))
        BYTE(0)
    } :code
    .data ALIGN(4K) : { *(.data .data.* .got .got.*) } :data
    .bss ALIGN(4K) : { *(.bss .bss.* COMMON) } :data
    kernel_end = ALIGN(4K);

    /DISCARD/ : { *(.eh_frame .note .note.* .comment) }
}
