; The Ctrl-C handler, Int 23h. The shell only notes the key and goes on. A child that has no
; handler of its own inherits this one, and is ended.

        bits    16
        global  break_handler, break_pressed, child_running

        section .text
break_handler:
        mov     byte [cs:break_pressed], 1
        cmp     byte [cs:child_running], 0
        jne     .end_child
        iret
.end_child:
        stc
        retf

        section .bss
break_pressed:  resb 1
child_running:  resb 1
