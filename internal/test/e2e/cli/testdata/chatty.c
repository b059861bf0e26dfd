/* A LADSPA plugin that prints to standard output, as many real ones do. */
#include <ladspa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void say(const char *text) {
	puts(text);
	fflush(stdout);
}

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
	say("chatty was instantiated");
	return calloc(1, sizeof(float *));
}

static void connect_port(LADSPA_Handle output, unsigned long port, float *data) { *(float **)output = data; }

static void run(LADSPA_Handle output, unsigned long frames) { memset(*(float **)output, 0, frames * sizeof(float)); }

static const LADSPA_Descriptor descriptor = {
	.Label = "chatty", .Name = "Chatty", .Maker = "", .Copyright = "", .PortCount = 1,
	.PortDescriptors = (LADSPA_PortDescriptor[]){LADSPA_PORT_AUDIO | LADSPA_PORT_OUTPUT},
	.PortNames = (const char *[]){"Output"}, .PortRangeHints = (LADSPA_PortRangeHint[]){{0}},
	.instantiate = instantiate, .connect_port = connect_port, .run = run, .cleanup = free,
};

const LADSPA_Descriptor *ladspa_descriptor(unsigned long index) {
	say("chatty was scanned");
	return index == 0 ? &descriptor : NULL;
}
