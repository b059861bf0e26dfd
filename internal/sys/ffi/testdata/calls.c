#include <stdlib.h>

long weigh(long a, long b, long c, long d, long e, long f) { return a + 10 * b + 100 * c + 1000 * d + 10000 * e + 100000 * f; }

/* Keeps values in saved registers across the callbacks. */
long repeat(long (*back)(long, long, long, long), long times)
{
    long sum = 0;
    double half = 0;
    for (long i = 0; i < times; i++) {
        sum += back(i, 2, 3, 4);
        half += 0.5;
    }
    return sum + (long)half;
}

long flushes(void)
{
    volatile float tiny = 1e-38f;
    return tiny / 1000 == 0;
}

void segfault(void) { *(volatile int *)0 = 1; }
void leave(void) { exit(0); }

long call_wide(long (*back)(long, long, long, long, long, long)) { return back(1, 2, 3, 4, 5, 6); }

/* More arguments of both kinds than there are registers for. */
long call_variadic(long (*print)(void *, long, const char *, ...), void *handle)
{
    return print(handle, 7, "%d %s %d %d %d %d %d %g %g %g %g %g %g %g %g %g %d", 1, "two", 3, 4, 5, 6, 7,
                 .1, .2, .3, .4, .5, .6, .7, .8, .9, 10);
}
