/* multi_adding: the synth that probe.h describes, with run_multiple_synths_adding only. */
#define LABEL "multi_adding"
#define MULTIPLE 1
#define ADDING 1
#include "probe.h"
