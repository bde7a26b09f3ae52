; Interrupt handlers that call C (hooks.h). WIDTH is 16 or 32.

        bits    WIDTH
        section .text
        global  hook_entries, hook_functions, hook_chain, hook_data_segment

SLOTS   equ 4
HANDLED equ 1 << 16

%assign slot 0
        align   256
hook_entries:
%rep SLOTS
        align   256
%push
        push    ds
        push    es
        pushad
        mov     ds, [cs:hook_data_segment]
        mov     es, [hook_data_segment]
        mov     esi, ss
        mov     edi, esp
        mov     ss, [hook_data_segment]
        mov     esp, stacks + (slot + 1) * 2048
        cld
        movzx   eax, ax
        push    eax
        mov     ebx, [hook_functions + 4 * slot]
        call    ebx
        mov     ss, esi
        mov     esp, edi
        test    eax, HANDLED
        jz      %$chain
%if WIDTH == 16
        mov     bp, sp
        mov     [bp + 28], ax
%else
        mov     [esp + 28], ax
%endif
        popad
        pop     es
        pop     ds
        iret
%$chain:
        popad
        pop     es
        pop     ds
        jmp     far [cs:hook_chain + 8 * slot]
%pop
%assign slot slot + 1
%endrep

        section .bss
hook_data_segment: resd 1
hook_functions: resd SLOTS
hook_chain:     resd 2 * SLOTS
stacks:         resb 2048 * SLOTS
