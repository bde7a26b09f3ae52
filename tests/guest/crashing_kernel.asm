; A Multiboot kernel that resets the machine or, with PANIC defined, fails as Atrium would.

MAGIC           equ 0x1BADB002
HAS_ADDRESSES   equ 1 << 16
COM1            equ 0x3F8
DEBUG_EXIT      equ 0xF4

        bits    32
        org     0x100000
header: dd      MAGIC, HAS_ADDRESSES, -(MAGIC + HAS_ADDRESSES), header, header, 0, 0, start

start:
%ifdef PANIC
        mov     esi, report
        mov     ecx, no_table - report
        mov     dx, COM1
        rep outsb
        out     DEBUG_EXIT, al
%endif
        lidt    [no_table]
        int3

report: db      "PANIC: on purpose", 10
no_table: times 8192 db 0               ; QEMU wants a file of some length
