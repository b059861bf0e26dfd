/* shapes: LADSPA plugins of every width, labelled in0_out0 to in4_out4.
 *
 * Ports: "In 1"..., "Out 1"..., then Gain, default 1. Counting from 0, output n
 * is Gain * (n + 1) times input n, wrapping round the inputs, or times 1/8 if
 * there is none. So each wire shows in the result.
 *
 * All say that they cannot work in place, and abort if they are made to.
 */
#include "kit.h"

#define WIDTHS 5

static Blueprint blueprints[WIDTHS * WIDTHS];

static void run(LADSPA_Handle handle, unsigned long frames) {
    Base *base = handle;
    int shape = (const Blueprint *)base->descriptor - blueprints, inputs = shape / WIDTHS, outputs = shape % WIDTHS;
    float gain = *base->port[inputs + outputs];
    for (int n = 0; n < outputs; n++) {
        float *output = base->port[inputs + n];
        for (int other = 0; other < inputs; other++) require(output != base->port[other], "in place, against the plugin's word");
        for (unsigned long i = 0; i < frames; i++) output[i] = gain * (n + 1) * (inputs ? base->port[n % inputs][i] : 0.125f);
    }
}

EXPORT const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
    static const char *input_names[] = {"In 1", "In 2", "In 3", "In 4"}, *output_names[] = {"Out 1", "Out 2", "Out 3", "Out 4"};
    static char labels[COUNT(blueprints)][16];
    if (index >= COUNT(blueprints)) return NULL;
    LADSPA_Descriptor *ladspa = &blueprints[index].ladspa;
    if (!ladspa->run) {
        int inputs = index / WIDTHS, outputs = index % WIDTHS, count = 0;
        PortSpec ports[MAX_PORTS];
        for (int n = 0; n < inputs; n++) ports[count++] = (PortSpec){input_names[n], AUDIO_IN};
        for (int n = 0; n < outputs; n++) ports[count++] = (PortSpec){output_names[n], AUDIO_OUT};
        ports[count++] = (PortSpec){"Gain", CONTROL_IN, FROM_1, -4, 4};
        snprintf(labels[index], sizeof labels[index], "in%d_out%d", inputs, outputs);
        describe(&blueprints[index], labels[index], ports, count, sizeof(Base))->run = run;
        ladspa->Properties = LADSPA_PROPERTY_INPLACE_BROKEN;
    }
    return ladspa;
}
