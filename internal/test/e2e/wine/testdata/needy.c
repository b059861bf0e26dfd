/* A DLL that needs another, and refuses to start once it has it. With HELPER it is that other. */
#include <windows.h>

#ifdef HELPER
__declspec(dllexport) BOOL help(void) { return FALSE; }
#else
__declspec(dllimport) BOOL help(void);

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved) { return help(); }
#endif
