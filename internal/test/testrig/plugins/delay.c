/* delay: a mono LADSPA effect that really delays, and says so.
 *
 * Ports: 0 Input; 1 Output; 2 Frames, 0 to 262143, default 100; 3 Gain, default
 * 1; 4 latency, an output that holds Frames once the plugin has run.
 */
#include "kit.h"

#define LINE (1 << 18)

enum { INPUT, OUTPUT, FRAMES, GAIN, LATENCY };

static const PortSpec ports[] = {
    {"Input", AUDIO_IN},
    {"Output", AUDIO_OUT},
    {"Frames", CONTROL_IN, BOUNDED | LADSPA_HINT_INTEGER | LADSPA_HINT_DEFAULT_100, 0, LINE - 1},
    {"Gain", CONTROL_IN, FROM_1, -2, 2},
    {"latency", CONTROL_OUT},
};

typedef struct {
    Base base;
    unsigned at;
    float line[LINE];
} Delay;

static void activate(LADSPA_Handle handle) { memset(((Delay *)handle)->line, 0, LINE * sizeof(float)); }

static void run(LADSPA_Handle handle, unsigned long frames) {
    Delay *d = handle;
    float **port = d->base.port;
    unsigned delay = fminf(fmaxf(*port[FRAMES], 0), LINE - 1);
    for (unsigned long i = 0; i < frames; i++, d->at++) {
        d->line[d->at % LINE] = port[INPUT][i];
        port[OUTPUT][i] = d->line[(d->at - delay) % LINE] * *port[GAIN];
    }
    *port[LATENCY] = delay;
}

EXPORT const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
    static Blueprint blueprint;
    if (!blueprint.ladspa.run) {
        describe(&blueprint, "delay", ports, COUNT(ports), sizeof(Delay))->activate = activate;
        blueprint.ladspa.run = run;
    }
    return index == 0 ? &blueprint.ladspa : NULL;
}
