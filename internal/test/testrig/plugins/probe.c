/* probe: the synth that probe.h describes, with run_synth only. */
#include "probe.h"
