/* transpose, transpose_fixed: a MIDI filter that moves notes by semitones, and drops all else.
 *
 * It asks for a large output and writes to the end of it. With no note to send it leaves
 * the output a Chunk, as some guitarix plugins do, with its last notes still in it. */
#include "kit.h"

enum { MIDI_IN, MIDI_OUT, SEMITONES, CAPACITY };
enum { MINIMUM_SIZE = 3000001 };

typedef struct {
    Probe probe;
    LV2_URID chunk, sequence;
} Transpose;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Transpose *t = new_probe(sizeof *t, d, rate, features);
    t->chunk = urid(t, LV2_ATOM__Chunk);
    t->sequence = urid(t, LV2_ATOM__Sequence);
    return t;
}

static void play(Probe *p, uint32_t frames) {
    Transpose *t = (Transpose *)p;
    LV2_Atom_Sequence *out = EVENTS(p, MIDI_OUT);
    uint32_t capacity = out->atom.size;
    REQUIRE(out->atom.type == t->chunk && sizeof(LV2_Atom) + capacity >= MINIMUM_SIZE);
    memset((char *)&out->body + capacity - 256, 0x7f, 256);
    CONTROL(p, CAPACITY) = capacity;
    LV2_ATOM_SEQUENCE_FOREACH(EVENTS(p, MIDI_IN), event) {
        const uint8_t *midi = midi_of(p, event, frames);
        if (!midi || midi[0] >= 0xa0) continue;
        if (out->atom.type == t->chunk) *out = (LV2_Atom_Sequence){{sizeof out->body, t->sequence}};
        struct {
            LV2_Atom_Event event;
            uint8_t midi[8];
        } note = {*event, {midi[0], (midi[1] + (int)CONTROL(p, SEMITONES)) & 0x7f, midi[2]}};
        lv2_atom_sequence_append_event(out, capacity, &note.event);
    }
}

EXPORT_PROBES(PROBE("transpose", NULL), PROBE("transpose_fixed", NULL))
