/* Stands in for JACK2's library with no server running. All its other functions are names for name_size. */
#include <stdint.h>

enum { NO_START_SERVER = 0x01, FAILURE = 0x01, SERVER_FAILED = 0x10 };

void *jack_client_open(const char *name, int options, uint32_t *status)
{
    *status = options & NO_START_SERVER ? FAILURE | SERVER_FAILED : FAILURE;
    return 0;
}

int name_size(void) { return 64; }
