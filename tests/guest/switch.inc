; The bare switch to 16-bit protected mode. Unlike the SDK's dpmi_enter, it leaves a refusal to the
; caller, as a set carry.
%macro try_protected_mode 0
        mov     ax, 0x1687
        int     0x2F
        push    cs
        push    word %%entered
        push    es
        push    di
        xor     ax, ax
        retf
%%entered:
%endmacro
