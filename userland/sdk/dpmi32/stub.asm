; The DOS program at the front of every 32-bit DPMI executable. It enters protected mode, reads
; the rest of its own file into extended memory, relocates that and jumps to it.
;
;     MZ header | stub | program header | code and data | relocations
;
; `atrium cc` fills in the program header. A relocation is the offset of a word to which the load
; address is added. All segments start at the PSP, as in a .COM file.

%include "atrium.inc"

MZ_HEADER_SIZE  equ 0x20
PSP_SIZE        equ 0x100
VARIABLES       equ 0x1800              ; a page away from the code
STACK_TOP       equ 0x2000
BUFFER          equ 0x2000
BUFFER_SIZE     equ 0x6000
MEMORY_SIZE     equ PSP_SIZE + 0x8000   ; later, all after the PSP is the transfer buffer

FLAT_CODE       equ 0xCF9A              ; access rights, but for the privilege level
FLAT_DATA       equ 0xCF92

        bits    16
        org     PSP_SIZE - MZ_HEADER_SIZE

header: db      "MZ"
        dw      FILE_SIZE % 512, (FILE_SIZE + 511) / 512
        dw      0                       ; relocations
        dw      MZ_HEADER_SIZE / 16
        times 2 dw (MEMORY_SIZE - PSP_SIZE - STUB_SIZE) / 16 + 1        ; least and most to add
        dw      -(PSP_SIZE / 16), STACK_TOP
        dw      0                       ; checksum
        dw      stub, -(PSP_SIZE / 16)
        dw      MZ_HEADER_SIZE          ; where relocations would be
        times MZ_HEADER_SIZE - ($ - header) db 0

stub:   cld
        dos_keep MEMORY_SIZE / 16
        mov     [psp], ds
        mov     ax, [PSP_ENVIRONMENT]
        mov     [environment], ax
        call    open_self
        dpmi_enter CLIENT_32

        mov     bx, [memory_size + 2]
        mov     cx, [memory_size]
        dpmi    DPMI_ALLOCATE_MEMORY
        jc      no_memory
        mov     [base], cx
        mov     [base + 2], bx
        mov     cx, FLAT_DATA
        call    flat_selector
        mov     es, bx
        call    load
        call    relocate

        mov     cx, FLAT_CODE
        call    flat_selector
        push    ebx
        mov     eax, [entry]
        add     eax, [base]
        push    eax
        mov     bx, [psp]
        mov     dx, [environment]
        mov     esi, STUB_SIZE
        o32 retf

; Opens this program's file, whose path follows the environment, and seeks past the stub.
open_self:
        mov     ds, [environment]
        mov     si, -1
.scan:  inc     si
        cmp     word [si], 0
        jne     .scan
        lea     dx, [si + 4]
        mov     ax, 0x3D20              ; to read; others may not write
        int     INT_DOS
        push    cs
        pop     ds
        jc      .failed
        mov     [file], ax
        mov     bx, ax
        xor     cx, cx
        mov     dx, FILE_SIZE
        mov     ax, 0x4200
        int     INT_DOS
        ret
.failed:
        dos_fail "This program cannot open its own file."

; Returns in BX a selector for all 4 GB, with the rights in CX.
flat_selector:
        push    cx
        mov     cx, 1
        dpmi    DPMI_ALLOCATE_DESCRIPTORS
        jc      no_memory
        mov     bx, ax
        mov     cx, 0xFFFF
        mov     dx, cx
        dpmi    DPMI_SET_LIMIT
        pop     cx
        mov     ax, cs
        and     al, 3
        shl     al, 5
        or      cl, al
        dpmi    DPMI_SET_RIGHTS
        ret

; Copies the rest of the file to ES:[base], and closes it.
load:   mov     edi, [base]
        mov     ebp, [load_size]
.piece: mov     ecx, BUFFER_SIZE
        cmp     ecx, ebp
        jbe     .read
        mov     ecx, ebp
.read:  mov     ah, 0x3F
        mov     bx, [file]
        mov     dx, BUFFER
        call    real_dos
        cmp     [request + regs.eax], cx
        jne     truncated
        sub     ebp, ecx
        mov     esi, BUFFER
        a32 rep movsb
        test    ebp, ebp
        jnz     .piece
        mov     ah, 0x3E
        jmp     real_dos

relocate:
        mov     ebx, [base]
        mov     esi, [relocations]
.next:  cmp     esi, [load_size]
        jae     .done
        mov     edi, [es:ebx + esi]
        add     [es:ebx + edi], ebx
        add     esi, 4
        jmp     .next
.done:  ret

; Int 21h in real mode with AX, BX, CX and DX. Keeps every register; the results are in `request`.
real_dos:
        pushad
        push    es
        mov     [request + regs.eax], eax
        mov     [request + regs.ebx], ebx
        mov     [request + regs.ecx], ecx
        mov     [request + regs.edx], edx
        mov     ax, [psp]
        mov     [request + regs.ds], ax
        xor     ecx, ecx
        mov     [request + regs.flags], cx
        mov     [request + regs.sp], ecx        ; and SS
        push    ds
        pop     es
        mov     edi, request
        mov     bx, INT_DOS
        dpmi    DPMI_SIMULATE_INTERRUPT
        pop     es
        popad
        ret

no_memory:
        mov     dx, no_memory_text
        mov     cx, truncated_text - no_memory_text
        jmp     fail
truncated:
        mov     dx, truncated_text
        mov     cx, texts_end - truncated_text
fail:   mov     ah, 0x40
        mov     bx, 2
        call    real_dos
        dos_exit 255

no_memory_text: db "Not enough extended memory for this program.", 13, 10
truncated_text: db "This program's file is cut short.", 13, 10
texts_end:

; The program header.
entry:          dd 0
relocations:    dd 0                    ; their offset; they end at load_size
load_size:      dd 0
memory_size:    dd 0

FILE_SIZE       equ $ - header
STUB_SIZE       equ $ - stub

        absolute VARIABLES
psp:            resw 1
environment:    resw 1
file:           resw 1
base:           resd 1
request:        resb regs_size
