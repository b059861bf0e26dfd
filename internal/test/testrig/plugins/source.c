/* source: a LADSPA generator with no input.
 *
 * Ports: 0 Output; 1 Level, default 1; 2 Frequency in Hz, default 0.
 * At frequency 0 the output is Level. Otherwise it is a sine of that peak,
 * which starts from phase 0 at activate.
 */
#include "kit.h"

enum { OUTPUT, LEVEL, FREQUENCY };

static const PortSpec ports[] = {
    {"Output", AUDIO_OUT},
    {"Level", CONTROL_IN, FROM_1, -4, 4},
    {"Frequency", CONTROL_IN, FROM_0, 0, 20000},
};

typedef struct {
    Base base;
    double turns;
} Source;

static void activate(LADSPA_Handle handle) { ((Source *)handle)->turns = 0; }

static void run(LADSPA_Handle handle, unsigned long frames) {
    Source *s = handle;
    float **port = s->base.port;
    for (unsigned long i = 0; i < frames; i++) {
        port[OUTPUT][i] = *port[LEVEL] * (*port[FREQUENCY] == 0 ? 1 : sin(2 * M_PI * s->turns));
        s->turns = fmod(s->turns + (double)*port[FREQUENCY] / s->base.rate, 1);
    }
}

EXPORT const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
    static Blueprint blueprint;
    if (!blueprint.ladspa.run) {
        describe(&blueprint, "source", ports, COUNT(ports), sizeof(Source))->activate = activate;
        blueprint.ladspa.run = run;
    }
    return index == 0 ? &blueprint.ladspa : NULL;
}
