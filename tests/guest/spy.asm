; With no arguments, stays resident and counts the Int 21h calls that rename a file. With any,
; exits with that count.
        org     0x100
        mov     ax, 0x3521
        int     0x21
        mov     [next], bx
        mov     [next + 2], es
        cmp     byte [0x80], 0
        jne     ask
        mov     ax, 0x2521
        mov     dx, handler
        int     0x21
        mov     dx, the_end
        int     0x27
ask:    mov     ah, 0xF0
        int     0x21
        mov     ah, 0x4C
        int     0x21

handler:
        cmp     ah, 0xF0
        je      .answer
        cmp     ah, 0x56
        jne     .chain
        inc     byte [cs:count]
.chain: jmp     far [cs:next]
.answer:
        mov     al, [cs:count]
        iret

next:   dd      0
count:  db      0
the_end:
