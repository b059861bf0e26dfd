/* What the test plugins share: port tables, an instance that holds its port
 * pointers, and a log.
 *
 * For Windows: x86_64-w64-mingw32-gcc -shared -idirafter /usr/include NAME.c -o NAME.dll
 *
 * When PROBE_LOG names a file, plugins that log append whole lines to it.
 */
#pragma once

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dssi.h>

#ifdef _WIN32
__declspec(dllimport) void Sleep(unsigned long ms); /* windows.h would take names such as INPUT */
#define EXPORT __declspec(dllexport)
static inline void sleep_ms(long ms) { Sleep(ms); }
#else
#include <errno.h>
#include <time.h>
#define EXPORT
static inline void sleep_ms(long ms) {
    struct timespec left = {ms / 1000, ms % 1000 * 1000000};
    while (nanosleep(&left, &left) && errno == EINTR) {}
}
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define MAX_PORTS 24

#define AUDIO_IN (LADSPA_PORT_AUDIO | LADSPA_PORT_INPUT)
#define AUDIO_OUT (LADSPA_PORT_AUDIO | LADSPA_PORT_OUTPUT)
#define CONTROL_IN (LADSPA_PORT_CONTROL | LADSPA_PORT_INPUT)
#define CONTROL_OUT (LADSPA_PORT_CONTROL | LADSPA_PORT_OUTPUT)
#define BOUNDED (LADSPA_HINT_BOUNDED_BELOW | LADSPA_HINT_BOUNDED_ABOVE)
#define FROM_0 (BOUNDED | LADSPA_HINT_DEFAULT_0)
#define FROM_1 (BOUNDED | LADSPA_HINT_DEFAULT_1)

typedef struct {
    const char *name;
    int kind, hints;
    float lower, upper;
} PortSpec;

/* A LADSPA descriptor with room for its arrays. */
typedef struct {
    LADSPA_Descriptor ladspa;
    const char *names[MAX_PORTS];
    LADSPA_PortDescriptor kinds[MAX_PORTS];
    LADSPA_PortRangeHint hints[MAX_PORTS];
} Blueprint;

/* Every instance starts with one. */
typedef struct {
    float *port[MAX_PORTS];
    const LADSPA_Descriptor *descriptor;
    unsigned long rate;
} Base;

static inline LADSPA_Handle base_instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
    Base *base = calloc(1, (size_t)descriptor->ImplementationData);
    base->descriptor = descriptor;
    base->rate = rate;
    return base;
}

static inline void base_connect(LADSPA_Handle handle, unsigned long port, LADSPA_Data *data) {
    ((Base *)handle)->port[port] = data;
}

/* Fills in all but the run function. Instances are zeroed blocks of size bytes. */
static inline LADSPA_Descriptor *describe(Blueprint *b, const char *label, const PortSpec *ports, size_t count, size_t size) {
    for (size_t i = 0; i < count; i++) {
        b->names[i] = ports[i].name;
        b->kinds[i] = ports[i].kind;
        b->hints[i] = (LADSPA_PortRangeHint){ports[i].hints, ports[i].lower, ports[i].upper};
    }
    b->ladspa = (LADSPA_Descriptor){
        .UniqueID = 1, .Label = label, .Name = label, .Maker = "dssihost tests", .Copyright = "MIT",
        .PortCount = count, .PortDescriptors = b->kinds, .PortNames = b->names, .PortRangeHints = b->hints,
        .ImplementationData = (void *)size,
        .instantiate = base_instantiate, .connect_port = base_connect, .cleanup = free,
    };
    return &b->ladspa;
}

/* Appends a line to path, or to PROBE_LOG if path is NULL. */
static inline void log_line(const char *path, const char *format, ...) {
    if (!path) path = getenv("PROBE_LOG");
    FILE *file = path && *path ? fopen(path, "ab") : NULL;
    if (!file) return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    fputc('\n', file);
    fclose(file);
}

/* Ends the process when the host has broken a rule of the API. */
static inline void require(int holds, const char *rule) {
    if (holds) return;
    fprintf(stderr, "HOST BROKE A RULE: %s\n", rule);
    abort();
}
