; What LIBRARY loads into the shared block. It names no address, so it runs wherever that lies.

        bits    32
        section .rodata
        global  library_code, library_size

; uint32_t fibonacci(uint32_t n)
library_code:
        mov     ecx, [esp + 4]
        xor     eax, eax
        mov     edx, 1
        jecxz   .done
.next:  xchg    eax, edx
        add     edx, eax
        loop    .next
.done:  ret

library_size:   dd $ - library_code
