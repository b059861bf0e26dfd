/* adding: the synth that probe.h describes, with run_synth_adding only. It
 * sounds the same only if the host sets its gain to 1 and clears its output. */
#define LABEL "adding"
#define ADDING 1
#include "probe.h"
