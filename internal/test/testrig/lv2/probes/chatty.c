/* chatty: for each note-on it maps a new URI in run, and logs with printf, with vprintf and as a trace.
 * mapped counts the URIs, and out is that over 1024. */
#include "kit.h"

#include <lv2/log/log.h>

enum { MIDI_IN, OUT, MAPPED };

typedef struct {
    Probe probe;
    LV2_URID_Unmap *unmap;
    LV2_Log_Log *log;
    LV2_URID note, warning, trace;
    int mapped;
} Chatty;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Chatty *c = new_probe(sizeof *c, d, rate, features);
    c->unmap = lv2_features_data(features, LV2_URID__unmap);
    c->log = lv2_features_data(features, LV2_LOG__log);
    REQUIRE(c->unmap && c->log);
    c->note = urid(c, LV2_LOG__Note);
    c->warning = urid(c, LV2_LOG__Warning);
    c->trace = urid(c, LV2_LOG__Trace);
    c->log->printf(c->log->handle, c->note, "chatty starts at %.0f Hz\n", rate);
    return c;
}

static void warn(Chatty *c, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    c->log->vprintf(c->log->handle, c->warning, format, arguments);
    va_end(arguments);
}

static void map_new_uri(Chatty *c) {
    char uri[64];
    snprintf(uri, sizeof uri, PREFIX "chatty#%d", c->mapped++);
    LV2_URID id = urid(c, uri);
    REQUIRE(id != 0 && id == urid(c, uri));
    const char *back = c->unmap->unmap(c->unmap->handle, id);
    REQUIRE(back && back != uri && !strcmp(back, uri));
}

static void play(Probe *p, uint32_t frames) {
    Chatty *c = (Chatty *)p;
    LV2_ATOM_SEQUENCE_FOREACH(EVENTS(p, MIDI_IN), event) {
        const uint8_t *midi = midi_of(p, event, frames);
        if (!is_note_on(midi)) continue;
        map_new_uri(c);
        /* More integers and more doubles than any processor passes in registers. */
        c->log->printf(c->log->handle, c->note, "chatty hears %s %d: %d %d %d %d %d %d, %g %g %g %g %g %g %g %g %g\n", "key", midi[1],
                       1, 2, 3, 4, 5, 6, .1, .2, .3, .4, .5, .6, .7, .8, .9);
        warn(c, "chatty warns of %s %d at %g\n", "key", midi[1], midi[2] / 128.);
        c->log->printf(c->log->handle, c->trace, "chatty traces\n");
    }
    fill(SAMPLES(p, OUT), frames, c->mapped / 1024.f);
    CONTROL(p, MAPPED) = c->mapped;
}

EXPORT_PROBES(PROBE("chatty", NULL))
