/* A control panel that is not modal. It works only while the host pumps its thread's messages. */
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

static void CALLBACK close_if_dismissed(HWND window, UINT message, UINT_PTR driver, DWORD time)
{
    FILE *dismiss = open_file((Driver *)driver, "dismiss", "rb");
    if (!dismiss) return;
    fclose(dismiss);
    note((Driver *)driver, "window closed");
    DestroyWindow(window);
}

static void show_window(Driver *d)
{
    HWND window = CreateWindowA("STATIC", "Strict", WS_OVERLAPPEDWINDOW | WS_VISIBLE, 0, 0, 200, 100, NULL, NULL, NULL, NULL);
    if (!window) violation(d, __func__, "no window could be made");
    SetTimer(window, (UINT_PTR)d, 10, close_if_dismissed);
}
