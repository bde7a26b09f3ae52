; Ends a run on FreeDOS: flushes the disks, and stops QEMU through its exit device.
        org     100h
        mov     ah, 0Dh
        int     21h
        xor     al, al
        out     0F4h, al
        ret
