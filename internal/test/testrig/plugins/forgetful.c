/* forgetful: a LADSPA generator that takes memory from malloc to be zero, just
 * after it has freed some that is not.
 *
 * Port 0 Output is 1/8 plus the sum of that memory.
 */
#include "kit.h"

typedef struct {
    Base base;
    float level;
} Forgetful;

static void activate(LADSPA_Handle handle) {
    Forgetful *f = handle;
    f->level = 0.125f;
    for (size_t count = 16; count <= 4096; count *= 16) {
        for (int reuse = 0; reuse < 2; reuse++) {
            volatile float *volatile block = malloc(count * sizeof(float));
            for (size_t i = 0; i < count; i++) f->level += block[i], block[i] = 1;
            free((void *)block);
        }
    }
}

static void run(LADSPA_Handle handle, unsigned long frames) {
    Forgetful *f = handle;
    for (unsigned long i = 0; i < frames; i++) f->base.port[0][i] = f->level;
}

EXPORT const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
    static const PortSpec ports[] = {{"Output", AUDIO_OUT}};
    static Blueprint blueprint;
    if (!blueprint.ladspa.run) {
        describe(&blueprint, "forgetful", ports, COUNT(ports), sizeof(Forgetful))->activate = activate;
        blueprint.ladspa.run = run;
    }
    return index == 0 ? &blueprint.ladspa : NULL;
}
