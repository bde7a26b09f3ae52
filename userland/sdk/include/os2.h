/* OS/2's memory calls, for native processes. Each returns NO_ERROR or an ERROR_ code. */
#pragma once

#include <stddef.h>

#include "kernel/abi/syscall.h"

#define APIENTRY
#define VOID void
#define FALSE 0
#define TRUE 1

typedef char CHAR, *PCHAR, *PCH, *PSZ;
typedef const char *PCSZ;
typedef unsigned char BYTE, UCHAR, *PBYTE, *PUCHAR;
typedef short SHORT;
typedef unsigned short USHORT, *PUSHORT, SEL;
typedef long LONG, *PLONG;
typedef unsigned long ULONG, *PULONG, APIRET, BOOL, PID;
typedef void *PVOID, **PPVOID;

#define PAG_READ SYS_PAGE_READ
#define PAG_WRITE SYS_PAGE_WRITE
#define PAG_EXECUTE SYS_PAGE_EXECUTE
#define PAG_GUARD SYS_PAGE_GUARD
#define PAG_COMMIT SYS_PAGE_COMMIT
#define PAG_DECOMMIT SYS_PAGE_DECOMMIT
#define PAG_DEFAULT SYS_PAGE_DEFAULT
#define PAG_SHARED SYS_PAGE_SHARED
#define PAG_FREE SYS_PAGE_FREE
#define PAG_BASE SYS_PAGE_BASE
#define OBJ_TILE SYS_OBJECT_TILE
#define OBJ_GETTABLE SYS_OBJECT_GETTABLE
#define OBJ_GIVEABLE SYS_OBJECT_GIVEABLE
#define OBJ_ANY SYS_OBJECT_ANY
#define fPERM (PAG_READ | PAG_WRITE | PAG_EXECUTE)
#define fSHARE (OBJ_GETTABLE | OBJ_GIVEABLE)
#define fALLOC (OBJ_TILE | PAG_COMMIT | fPERM)
#define fALLOCSHR (fALLOC | fSHARE)

#define NO_ERROR SYS_OK
#define ERROR_FILE_NOT_FOUND SYS_FILE_NOT_FOUND
#define ERROR_ACCESS_DENIED SYS_ACCESS_DENIED
#define ERROR_NOT_ENOUGH_MEMORY SYS_NOT_ENOUGH_MEMORY
#define ERROR_GEN_FAILURE SYS_GENERAL_FAILURE
#define ERROR_INVALID_PARAMETER SYS_INVALID_PARAMETER
#define ERROR_INVALID_NAME SYS_INVALID_NAME
#define ERROR_ALREADY_EXISTS SYS_ALREADY_EXISTS
#define ERROR_INVALID_PROCID SYS_INVALID_PROCESS
#define ERROR_INVALID_ADDRESS SYS_INVALID_ADDRESS
#define ERROR_CROSSES_OBJECT_BOUNDARY SYS_CROSSES_OBJECT_BOUNDARY
#define ERROR_INTERRUPT 95 /* These two never come. */
#define ERROR_LOCKED 212

APIRET DosAllocMem(PPVOID base, ULONG size, ULONG flags);
APIRET DosAllocSharedMem(PPVOID base, PCSZ name, ULONG size, ULONG flags);
APIRET DosGetNamedSharedMem(PPVOID base, PCSZ name, ULONG flags);
APIRET DosGetSharedMem(PVOID base, ULONG flags);
APIRET DosGiveSharedMem(PVOID base, PID pid, ULONG flags);
APIRET DosFreeMem(PVOID base);
APIRET DosSetMem(PVOID address, ULONG size, ULONG flags);
APIRET DosQueryMem(PVOID address, PULONG size, PULONG flags);
APIRET DosSleep(ULONG milliseconds);

/* Atrium's own, with the flags and the error codes of DPMI's 0D02h and 0D03h. */
APIRET DosSerializeSharedMem(PVOID base, ULONG flags);
APIRET DosReleaseSharedMem(PVOID base, ULONG flags);

/* Between an address below 512 MB and a 16:16 pointer, whose selector is its high word. Programs
 * pass both pointers and numbers, so the macros take either. */
ULONG DosFlatToSel(ULONG flat);
PVOID DosSelToFlat(ULONG far_pointer);
#define DosFlatToSel(flat) DosFlatToSel((ULONG)(flat))
#define DosSelToFlat(far_pointer) DosSelToFlat((ULONG)(far_pointer))
