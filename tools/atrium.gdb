# GDB commands for Atrium's kernel. `make debug` loads them; `help user-defined` lists them.

define atrium-sessions
    set $link = consoles.next
    while $link != &consoles
        set $console = (struct console *)((char *)$link - (unsigned)&((struct console *)0)->link)
        if $console->ops == &session_console
            set $session = (struct session *)((char *)$console - (unsigned)&((struct session *)0)->console)
            printf "%3u %-8s (struct session *)%p ", $console->number, $console->title, $session
            output $session->state
            echo \n
        end
        set $link = $link->next
    end
end
document atrium-sessions
List the DOS sessions: number, program, address and state.
end

define atrium-blocks
    set $head = &'kernel/shm/block.c'::blocks
    set $link = $head->next
    while $link != $head
        set $block = (struct shm_block *)((char *)$link - (unsigned)&((struct shm_block *)0)->in_order)
        printf "%08X %8u bytes \"%s\" (struct mem_object *)%p\n", $block->address, $block->length, &$block->name[0], $block->object
        set $link = $link->next
    end
end
document atrium-blocks
List the shared blocks: address, length, name and memory object.
end

define atrium-registers
    set $link = all_tasks.next
    while $link != &all_tasks
        set $task = (struct task *)((char *)$link - (unsigned)&((struct task *)0)->in_all)
        if $task->number == $arg0 && $task->regs
            set $r = $task->regs
            printf "EAX=%08X EBX=%08X ECX=%08X EDX=%08X\n", $r->eax, $r->ebx, $r->ecx, $r->edx
            printf "ESI=%08X EDI=%08X EBP=%08X EFLAGS=%08X\n", $r->esi, $r->edi, $r->ebp, $r->eflags
            printf "CS:EIP=%04X:%08X SS:ESP=%04X:%08X DS=%04X ES=%04X\n", $r->cs, $r->eip, $r->ss, $r->esp, $r->ds, $r->es
        end
        set $link = $link->next
    end
end
document atrium-registers
atrium-registers N: the registers of session or process N, as of its last trap.
end
