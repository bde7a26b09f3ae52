; DPMI and shared memory for programs in NASM. `atrium cc FILE.asm -o FILE.COM` finds this file.

INT_DOS                 equ 0x21
INT_MULTIPLEX           equ 0x2F
INT_DPMI                equ 0x31

DPMI_ALLOCATE_DESCRIPTORS equ 0x0000
DPMI_SET_BASE           equ 0x0007
DPMI_SET_LIMIT          equ 0x0008
DPMI_SET_RIGHTS         equ 0x0009
DPMI_SIMULATE_INTERRUPT equ 0x0300
DPMI_ALLOCATE_MEMORY    equ 0x0501
DPMI_ALLOCATE_SHARED    equ 0x0D00      ; ES:(E)DI: a dpmi_shared
DPMI_FREE_SHARED        equ 0x0D01      ; SI:DI: handle
DPMI_SERIALIZE          equ 0x0D02      ; SI:DI: handle, DX: SERIALIZE_ flags
DPMI_RELEASE            equ 0x0D03      ; SI:DI: handle, DX: RELEASE_ flags

SERIALIZE_NO_WAIT       equ 1 << 0
SERIALIZE_SHARED        equ 1 << 1
RELEASE_SHARED          equ 1 << 0
RELEASE_CANCEL          equ 1 << 1

CLIENT_16               equ 0
CLIENT_32               equ 1

PSP_ENVIRONMENT         equ 0x2C

struc dpmi_shared
.length_wanted: resd 1
.length:        resd 1
.handle:        resd 1
.address:       resd 1
.name_offset:   resd 1
.name_selector: resw 1
.reserved:      resw 3
endstruc

; The registers of a real-mode call.
struc regs
.edi:           resd 1
.esi:           resd 1
.ebp:           resd 1
.reserved:      resd 1
.ebx:           resd 1
.edx:           resd 1
.ecx:           resd 1
.eax:           resd 1
.flags:         resw 1
.es:            resw 1
.ds:            resw 1
.fs:            resw 1
.gs:            resw 1
.ip:            resw 1
.cs:            resw 1
.sp:            resw 1
.ss:            resw 1
endstruc

; dpmi FUNCTION: carry is set if it fails.
%macro dpmi 1
        mov     ax, %1
        int     INT_DPMI
%endmacro

; dos_exit ERRORLEVEL
%macro dos_exit 1
        mov     al, %1
        mov     ah, 0x4C
        int     INT_DOS
%endmacro

; dos_keep PARAGRAPHS: gives the rest of the program's memory back. ES is the PSP.
%macro dos_keep 1
        mov     bx, %1
        mov     ah, 0x4A
        int     INT_DOS
%endmacro

; dos_fail LINE: writes the line to standard error and exits with 255. In real mode only.
%macro dos_fail 1
        mov     dx, %%line
        mov     cx, %%end - %%line
        mov     bx, 2
        mov     ah, 0x40
        int     INT_DOS
        dos_exit 255
%%line: db      %1, 13, 10
%%end:
%endmacro

; dpmi_enter CLIENT_16 or CLIENT_32: switches to protected mode, or ends the program with a
; message. CS, DS and SS go on as selectors, and ES is the PSP's. Call dos_keep first.
%macro dpmi_enter 1
        mov     ax, 0x1687
        int     INT_MULTIPLEX
        test    ax, ax
        jnz     %%no_host
        push    es
        push    di
        test    si, si
        jz      %%switch
        mov     bx, si                  ; the host wants memory of its own
        mov     ah, 0x48
        int     INT_DOS
        jc      %%no_memory
        mov     es, ax
%%switch:
        mov     bp, sp
        mov     ax, %1
        call    far [bp]
        jnc     %%entered
%%no_memory:
        dos_fail "Not enough memory to enter protected mode."
%%no_host:
        dos_fail "This program needs a DPMI host, and none would take it."
%%entered:
        add     sp, 4
%endmacro

; shm_open REQUEST, NAME, LENGTH: fills the dpmi_shared at REQUEST, and leaves ES equal to DS.
%macro shm_open 3
        mov     dword [%1 + dpmi_shared.length_wanted], %3
        mov     dword [%1 + dpmi_shared.name_offset], %2
        mov     [%1 + dpmi_shared.name_selector], ds
        push    ds
        pop     es
        mov     edi, %1
        dpmi    DPMI_ALLOCATE_SHARED
%endmacro

; shm_call FUNCTION, REQUEST, FLAGS: frees, serializes or releases a block that is open.
%macro shm_call 3
        mov     di, [%2 + dpmi_shared.handle]
        mov     si, [%2 + dpmi_shared.handle + 2]
        mov     dx, %3
        dpmi    %1
%endmacro

; shm_selector REQUEST: returns in BX a new selector for the block's first 64 KB.
%macro shm_selector 1
        mov     cx, 1
        dpmi    DPMI_ALLOCATE_DESCRIPTORS
        mov     bx, ax
        mov     dx, [%1 + dpmi_shared.address]
        mov     cx, [%1 + dpmi_shared.address + 2]
        dpmi    DPMI_SET_BASE
        xor     cx, cx
        mov     dx, 0xFFFF
        dpmi    DPMI_SET_LIMIT
%endmacro
