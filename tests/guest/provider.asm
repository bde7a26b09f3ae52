; A resident service provider for 16-bit clients. It prints "<" when one begins and ">" when one
; ends, and leaves after its second client. With an argument, it is such a client, and prints ".".
%include "switch.inc"

        org     0x100
        try_protected_mode
        cmp     byte [0x80], 0
        je      install
        mov     dl, '.'
        mov     ah, 2
        int     0x21
        mov     ax, 0x4C00
        int     0x21

install:
        push    ds
        pop     es
        mov     ax, 0x000B
        mov     bx, ds
        mov     di, offer
        int     0x31
        mov     bx, cs
        add     di, 8
        int     0x31
        mov     ax, 0x0C00
        mov     di, offer
        int     0x31
        mov     ax, 0x0C01
        mov     bl, 0
        mov     dx, 0x40
        int     0x31

called: mov     cx, ax
        mov     dl, '<'
        add     dl, al
        add     dl, al
        mov     ah, 2
        int     0x21
        sub     [clients_left], cl
        cmp     byte [clients_left], 1  ; sets carry at 0
        retf

clients_left:
        db      2
offer:  times 16 db 0
        dw      called, 0
        times 20 db 0
