/* noise: a LADSPA generator that draws from C's rand. Port 0 is its output. */
#include <ladspa.h>
#include <stdlib.h>

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) { return calloc(1, sizeof(float *)); }

static void connect(LADSPA_Handle handle, unsigned long port, LADSPA_Data *data) { *(float **)handle = data; }

static void run(LADSPA_Handle handle, unsigned long frames) {
    for (unsigned long i = 0; i < frames; i++) (*(float **)handle)[i] = rand() / (float)RAND_MAX - 0.5f;
}

const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
    static const LADSPA_PortDescriptor kinds[] = {LADSPA_PORT_AUDIO | LADSPA_PORT_OUTPUT};
    static const char *const names[] = {"Output"};
    static const LADSPA_PortRangeHint hints[1];
    static const LADSPA_Descriptor noise = {
        .Label = "noise", .Name = "Noise", .Maker = "", .Copyright = "",
        .PortCount = 1, .PortDescriptors = kinds, .PortNames = names, .PortRangeHints = hints,
        .instantiate = instantiate, .connect_port = connect, .run = run, .cleanup = free,
    };
    return index ? NULL : &noise;
}
