/* controls: out is level plus the CV input cv_in plus the trigger fire, and cv_out is minus that.
 * fired counts the runs in which fire was on, and enabled_seen is its lv2:enabled port. */
#include "kit.h"

enum { OUT, LEVEL, CV_IN, CV_OUT, FIRE, ENABLED, FIRED, ENABLED_SEEN };

typedef struct {
    Probe probe;
    int fired;
} Controls;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    return new_probe(sizeof(Controls), d, rate, features);
}

static void play(Probe *p, uint32_t frames) {
    for (uint32_t i = 0; i < frames; i++) {
        SAMPLES(p, OUT)[i] = CONTROL(p, LEVEL) + SAMPLES(p, CV_IN)[i] + CONTROL(p, FIRE);
        SAMPLES(p, CV_OUT)[i] = -SAMPLES(p, OUT)[i];
    }
    CONTROL(p, FIRED) = ((Controls *)p)->fired += CONTROL(p, FIRE) > 0;
    CONTROL(p, ENABLED_SEEN) = CONTROL(p, ENABLED);
}

EXPORT_PROBES(PROBE("controls", NULL))
