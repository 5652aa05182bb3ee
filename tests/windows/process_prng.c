// Rust's standard library asks Windows for random bytes through a function that Wine 8 lacks.
// Built as bcryptprimitives.dll, this stands in for it.

#include <windows.h>

// This is the name under which RtlGenRandom is exported.
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return length <= MAXDWORD && SystemFunction036(buffer, (ULONG)length);
}
