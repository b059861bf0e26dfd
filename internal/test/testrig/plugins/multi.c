/* multi: the synth that probe.h describes, with run_multiple_synths only. All
 * its instances are one group, and it aborts if a call leaves an active one out. */
#define LABEL "multi"
#define MULTIPLE 1
#include "probe.h"
