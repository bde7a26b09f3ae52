; Exception handlers and far procedures for the 32-bit DPMI tests (client.h).

        bits    32
        section .text
        global  attempt, catch_old, catch_extended, catch_real, caught, on_fault
        global  callback_entry, callback_calls, raw_round_trip

; int attempt(void (*function)(uint32_t), uint32_t argument): 1 if it faulted, else 0.
attempt:
        pushad
        mov     [stack_before], esp
        push    dword [esp + 40]
        call    [esp + 40]
        xor     eax, eax
.leave: mov     esp, [stack_before]
        mov     [esp + 28], eax
        popad
        ret
.failed:
        mov     eax, 1
        jmp     .leave

keep_frame:                             ; copies both frames to `caught`
        pushad
        lea     esi, [esp + 36]
        mov     edi, caught
        mov     ecx, 0x58
        cld
        ss rep movsb
        popad
        ret

catch_old:
        call    keep_frame
        mov     dword [esp + 0x0C], attempt.failed
        retf

; Calls on_fault() on the stack that faulted, if there is one, and tries the instruction again.
catch_extended:
        call    keep_frame
        add     esp, 0x20
        cmp     dword [on_fault], 0
        je      .give_up
        pushad
        mov     esi, ss
        mov     edi, esp
        push    ds
        pop     ss
        mov     esp, spare_stack
        call    [on_fault]
        mov     ss, esi
        mov     esp, edi
        popad
        retf
.give_up:
        mov     dword [esp + 0x0C], attempt.failed
        retf

catch_real:                             ; skips a two-byte instruction of real mode, and sets AX
        add     esp, 0x20
        add     dword [esp + 0x0C], 2
        mov     ax, 0x600D
        retf

callback_entry:                         ; doubles BX, and returns as from an interrupt
        inc     dword [es:callback_calls]
        shl     word [es:edi + 0x10], 1
        mov     eax, [esi]
        mov     [es:edi + 0x2A], eax
        add     word [es:edi + 0x2E], 6
        iretd

; uint32_t raw_round_trip(const void *switch_to_real, uint16_t segment): switches to segment:0,
; which must switch back to raw_came_back. Returns the EBP that it left.
raw_round_trip:
        pushad
        mov     ebp, [esp + 36]
        mov     si, [esp + 40]
        mov     ax, si
        mov     cx, si
        mov     dx, si
        mov     ebx, 0x200
        xor     edi, edi
        mov     [stack_before], esp
        jmp     far [ebp]
        global  raw_came_back
raw_came_back:
        mov     esp, [stack_before]
        mov     [esp + 28], ebp
        popad
        ret

        section .bss
stack_before:   resd 1
on_fault:       resd 1
callback_calls: resd 1
caught:         resb 0x58
                resb 4096
spare_stack:
