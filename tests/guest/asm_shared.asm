; A 16-bit client, written with the SDK's NASM include. It adds 1 to the first byte of a shared
; block under the block's lock, and exits with the sum.

%include "atrium.inc"

        org     0x100
        dos_keep 0x1000
        dpmi_enter CLIENT_16
        shm_open request, name, 16
        shm_selector request
        mov     fs, bx
        shm_call DPMI_SERIALIZE, request, 0
        inc     byte [fs:0]
        mov     bl, [fs:0]
        shm_call DPMI_RELEASE, request, 0
        dos_exit bl

name:   db      "\SHAREMEM\COUNT", 0
request: times dpmi_shared_size db 0
