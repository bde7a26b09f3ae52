; The start of a 32-bit DPMI program. The stub jumps here with CS and ES flat, and with
; BX: the PSP's segment, DX: the environment's segment, ESI: the stub's size.

        section .text
        bits    32
        global  start
        extern  bss_start, bss_end, stack_top, dos_start, dos_psp, dos_environment

PSP_SIZE        equ 0x100

start:  mov     ax, es
        mov     ds, ax
        mov     ss, ax
        mov     esp, stack_top

        xor     eax, eax
        mov     edi, bss_start
        mov     ecx, bss_end
        sub     ecx, edi
        rep stosb
        mov     [dos_psp], bx
        mov     [dos_environment], dx

        movzx   edi, bx                 ; wipe the stub: emulators write slowly near code
        shl     edi, 4
        add     edi, PSP_SIZE
        mov     ecx, esi
        rep stosb
        call    dos_start
