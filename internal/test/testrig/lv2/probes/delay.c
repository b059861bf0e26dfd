/* delay, delay_fixed: out is in times gain, so many frames late, and latency says so.
 *
 * The rest are the same effect with Turtle that asks more of the host: needy for an unknown
 * feature, odd_port for a port of an unknown type, and spare_port for such a port if there is one. */
#include "kit.h"

enum { IN, OUT, FRAMES, GAIN, LATENCY, UNKNOWN };
enum { LINE = 1 << 16 };

typedef struct {
    Probe probe;
    unsigned at;
    float line[LINE];
} Delay;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    REQUIRE(!strstr(d->URI, "needy") && !strstr(d->URI, "odd_port"));
    return new_probe(sizeof(Delay), d, rate, features);
}

static void play(Probe *p, uint32_t frames) {
    Delay *d = (Delay *)p;
    REQUIRE(p->port[IN] != p->port[OUT] && !p->port[UNKNOWN]);
    unsigned late = CONTROL(p, FRAMES);
    for (uint32_t i = 0; i < frames; i++, d->at++) {
        d->line[d->at % LINE] = SAMPLES(p, IN)[i];
        SAMPLES(p, OUT)[i] = d->line[(d->at - late) % LINE] * CONTROL(p, GAIN);
    }
    CONTROL(p, LATENCY) = late;
}

EXPORT_PROBES(PROBE("delay", NULL), PROBE("delay_fixed", NULL), PROBE("needy", NULL), PROBE("odd_port", NULL), PROBE("spare_port", NULL))
