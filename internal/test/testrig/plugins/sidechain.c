/* sidechain: a LADSPA effect whose output is the product of its two inputs.
 *
 * Ports: 0 Input; 1 Key; 2 Output.
 */
#include "kit.h"

enum { INPUT, KEY, OUTPUT };

static const PortSpec ports[] = {{"Input", AUDIO_IN}, {"Key", AUDIO_IN}, {"Output", AUDIO_OUT}};

static void run(LADSPA_Handle handle, unsigned long frames) {
    float **port = ((Base *)handle)->port;
    for (unsigned long i = 0; i < frames; i++) port[OUTPUT][i] = port[INPUT][i] * port[KEY][i];
}

EXPORT const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
    static Blueprint blueprint;
    if (!blueprint.ladspa.run) describe(&blueprint, "sidechain", ports, COUNT(ports), sizeof(Base))->run = run;
    return index == 0 ? &blueprint.ladspa : NULL;
}
