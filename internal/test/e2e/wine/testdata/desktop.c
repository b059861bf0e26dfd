/* Keeps Wine's desktop process alive, which every new engine would otherwise wait seconds for. */
#include <windows.h>

int main(void)
{
    GetDesktopWindow();
    Sleep(INFINITE);
}
