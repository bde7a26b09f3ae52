/* NESTED n: runs itself n deep, in turn as NESTED.EXE and NESTED16.COM, and adds up the
 * errorlevels. */
#include <atrium.h>
#include <dos.h>
#include <shm.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int depth = atoi(argv[1]);
    struct shm *lock = shm_open("nest", 0);
    if (!lock || shm_lock(lock, SHM_EXCLUSIVE | SHM_NO_WAIT) != 0) /* a child passes its parent's */
        return 200;
    if (depth == 0)
        return 0;
    char tail[16];
    sprintf(tail, " %d", depth - 1);
    int result = dos_run(depth % 8 ? "NESTED.EXE" : "NESTED16.COM", tail, 0);
    return result < 0 || shm_unlock(lock, SHM_EXCLUSIVE) != 0 ? 201 : result + 1;
}
