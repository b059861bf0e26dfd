/* odd: a library of careless descriptors, with both entry points.
 *
 * Through DSSI and LADSPA
 *   both        a level 1 descriptor that ends where unreadable memory starts (not on Windows)
 * Through LADSPA alone
 *   plugin_77   NULL for its label, name, maker, port names and range hints
 *   names       a Latin-1 name; control inputs "Gain", NULL, "gain", "7" and "Mix (%)",
 *               the last with NaN and infinite bounds; a control output "Mix (%)"
 *   adds        has only run_adding, which adds its gain
 *   barren      instantiate returns NULL
 * and, to be left out, a second "names", one with no instantiate and one with no run function.
 * Ports 0 and 1 are an audio input and output, which run copies.
 */
#include "kit.h"

#ifndef _WIN32
#include <sys/mman.h>
#include <unistd.h>
#endif

enum { BOTH, NAMELESS, NAMES, NAMES_AGAIN, NO_INSTANTIATE, NO_RUN, ADDS, BARREN, PLUGINS };

static const PortSpec ports[] = {
    {"Input", AUDIO_IN}, {"Output", AUDIO_OUT},
    {"Gain", CONTROL_IN}, {NULL, CONTROL_IN}, {"gain", CONTROL_IN}, {"7", CONTROL_IN},
    {"Mix (%)", CONTROL_IN, BOUNDED | LADSPA_HINT_DEFAULT_MIDDLE, NAN, INFINITY}, {"Mix (%)", CONTROL_OUT},
};

typedef struct {
    Base base;
    float gain;
} Odd;

static void run(LADSPA_Handle handle, unsigned long frames) {
    memmove(((Base *)handle)->port[1], ((Base *)handle)->port[0], frames * sizeof(float));
}

static void run_adding(LADSPA_Handle handle, unsigned long frames) {
    Odd *odd = handle;
    for (unsigned long i = 0; i < frames; i++) odd->base.port[1][i] += odd->gain;
}

static void set_gain(LADSPA_Handle handle, LADSPA_Data gain) { ((Odd *)handle)->gain = gain; }

static LADSPA_Handle refuse(const LADSPA_Descriptor *descriptor, unsigned long rate) { return NULL; }

EXPORT const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
    static const char *labels[PLUGINS] = {"both", NULL, "names", "names", "no_instantiate", "no_run", "adds", "barren"};
    static Blueprint blueprints[PLUGINS];
    if (index >= PLUGINS) return NULL;
    LADSPA_Descriptor *d = &blueprints[index].ladspa;
    if (d->PortCount) return d;
    describe(&blueprints[index], labels[index], ports, index == NAMES ? COUNT(ports) : 3, sizeof(Odd))->run = run;
    switch (index) {
    case NAMELESS: d->UniqueID = 77, d->Maker = d->Copyright = NULL, d->PortNames = NULL, d->PortRangeHints = NULL; break;
    case NAMES: d->Name = " Caf\xe9 \x1b[31m"; break;
    case NO_INSTANTIATE: d->instantiate = NULL; break;
    case NO_RUN: d->run = NULL; break;
    case ADDS: d->run = NULL, d->run_adding = run_adding, d->set_run_adding_gain = set_gain; break;
    case BARREN: d->instantiate = refuse; break;
    }
    return d;
}

static DSSI_Descriptor *at_end_of_memory(void) {
#ifdef _WIN32
    return calloc(1, sizeof(DSSI_Descriptor));
#else
    long page = sysconf(_SC_PAGESIZE);
    char *memory = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(memory + page, page, PROT_NONE);
    return (DSSI_Descriptor *)(memory + page) - 1;
#endif
}

EXPORT const DSSI_Descriptor *dssi_descriptor(unsigned long index) {
    static DSSI_Descriptor *dssi;
    if (!dssi) {
        dssi = at_end_of_memory();
        *dssi = (DSSI_Descriptor){1, ladspa_descriptor(BOTH)};
    }
    return index == 0 ? dssi : NULL;
}
