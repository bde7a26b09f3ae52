; A tiny client that runs itself until the host refuses the switch, then exits with the depth.
%include "switch.inc"

        org     0x100
        mov     sp, 0x400
        mov     ah, 0x4A
        mov     bx, 0x40
        int     0x21
        try_protected_mode
        mov     al, 0
        jc      exit
        push    ds
        pop     es
        mov     [block + 4], ds
        mov     ax, 0x4B00
        mov     dx, name
        mov     bx, block
        int     0x21
        mov     ah, 0x4D
        int     0x21
        inc     ax
exit:   mov     ah, 0x4C
        int     0x21

name:   db      "NEST.COM", 0
tail:   db      0, 13
block:  dw      0, tail, 0, 0, 0, 0, 0
