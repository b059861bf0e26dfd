/* wineasio sends its messages from plain POSIX threads, which have no Windows thread block.
 * Under Wine, Linux's arch_prctl can take this thread's away for the time of a call. */
static void *swap_thread_block(void *block)
{
    void *old = NULL;
#ifdef _WIN32
    enum { ARCH_PRCTL = 158, SET_GS = 0x1001, GET_GS = 0x1004 };
    int64_t result;
    __asm__ volatile("syscall" : "=a"(result) : "a"(ARCH_PRCTL), "D"(GET_GS), "S"(&old) : "rcx", "r11", "memory");
    __asm__ volatile("syscall" : "=a"(result) : "a"(ARCH_PRCTL), "D"(SET_GS), "S"(block) : "rcx", "r11", "memory");
#endif
    (void)block;
    return old;
}
