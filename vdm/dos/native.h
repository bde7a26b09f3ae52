/*
 * Running a native process as the child of a DOS program.
 */
#pragma once

#include "kernel/fs/vfs.h"
#include "vdm/dos/process.h"

/* DOS_TRANSFERRED if it has started: the caller of EXEC then waits until it ends. */
static inline enum dos_error dos_run_native(struct dos *dos, const struct exec_request *request, struct vfs_file *file, const char *path)
{
    return DOS_BAD_FORMAT;
}
