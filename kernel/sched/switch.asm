; void context_switch(uint32_t *saved_esp, uint32_t new_esp)
;
; Parks the running task on its own stack and resumes another. The compiler has already saved
; every register but these four.

        section .text
        global  context_switch
context_switch:
        push    ebp
        push    ebx
        push    esi
        push    edi
        mov     [eax], esp
        mov     esp, edx
        pop     edi
        pop     esi
        pop     ebx
        pop     ebp
        ret
