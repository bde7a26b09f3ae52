; Shows the pointer in the mode that the argument's digit names, and prints a line from its handler's
; registers at each click: events, buttons, x and y. It ends at a key, and leaves its handler set.
        org     100h
        movzx   ax, byte [82h]
        sub     al, '0'
        int     10h
        xor     ax, ax
        int     33h
        mov     ax, 0Ch
        mov     cx, 0Ah                 ; the left or right button goes down
        mov     dx, handler
        int     33h
        mov     ax, 1
        int     33h
        mov     al, '>'
        int     29h
idle:   hlt
        btr     word [clicked], 0
        jnc     .key
        mov     si, seen
.word:  lodsw
        call    print_hex
        cmp     si, clicked
        jb      .word
.key:   mov     ah, 1
        int     16h
        jz      idle
        ret

print_hex:
        mov     cx, 4
.digit: rol     ax, 4
        push    ax
        and     al, 0Fh
        cmp     al, 10
        sbb     al, 69h
        das
        int     29h
        pop     ax
        loop    .digit
        mov     al, ' '
        int     29h
        ret

handler:
        mov     [cs:seen], ax
        mov     [cs:seen + 2], bx
        mov     [cs:seen + 4], cx
        mov     [cs:seen + 6], dx
        mov     byte [cs:clicked], 1
        retf

seen:   times 4 dw 0
clicked: dw     0
