/* notes, notes_fixed: an instrument that clicks at the frame of each MIDI message, as loud as
 * the sum of its bytes over 1024. It echoes them all, as Calf's instruments do. */
#include "kit.h"

enum { MIDI_IN, MIDI_OUT, OUT, STRUCK, HELD };

typedef struct {
    Probe probe;
    LV2_URID sequence;
    int struck, held;
} Notes;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Notes *n = new_probe(sizeof *n, d, rate, features);
    n->sequence = urid(n, LV2_ATOM__Sequence);
    return n;
}

static void play(Probe *p, uint32_t frames) {
    Notes *n = (Notes *)p;
    LV2_Atom_Sequence *in = EVENTS(p, MIDI_IN), *echo = EVENTS(p, MIDI_OUT);
    REQUIRE(in->atom.type == n->sequence);
    REQUIRE(in->atom.size <= echo->atom.size);
    memcpy(echo, in, lv2_atom_total_size(&in->atom));
    fill(SAMPLES(p, OUT), frames, 0);
    int64_t last = 0;
    LV2_ATOM_SEQUENCE_FOREACH(in, event) {
        REQUIRE(event->time.frames >= last);
        last = event->time.frames;
        const uint8_t *midi = midi_of(p, event, frames);
        if (!midi) continue;
        for (uint32_t i = 0; i < event->body.size; i++) SAMPLES(p, OUT)[last] += midi[i] / 1024.f;
        n->struck += is_note_on(midi);
        n->held += is_note_on(midi) - (midi[0] >> 4 == 8);
    }
    CONTROL(p, STRUCK) = n->struck;
    CONTROL(p, HELD) = n->held;
}

EXPORT_PROBES(PROBE("notes", NULL), PROBE("notes_fixed", NULL))
