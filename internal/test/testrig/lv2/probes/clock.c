/* clock: shows the last time:Position in its control outputs, and counts them.
 *
 * Its audio outputs are what a plugin makes of them: beat is the beats since the bar began,
 * counted on from the last one. The other two are its tempo port over 1024, and its freewheel port. */
#include "kit.h"

#include <lv2/time/time.h>
#include <math.h>

enum { CONTROL_IN, BEAT_OUT, TEMPO_OUT, FREEWHEEL_OUT, TEMPO, FREEWHEEL, POSITIONS, TEMPO_SEEN, FREEWHEEL_SEEN, FIRST_FIELD };
enum { FRAME, SPEED, BAR, BAR_BEAT, BEATS_PER_BAR, BEAT_UNIT, BPM, FIELDS };

static const char *const fields[FIELDS][2] = {
    {LV2_TIME__frame, LV2_ATOM__Long},         {LV2_TIME__speed, LV2_ATOM__Float},       {LV2_TIME__bar, LV2_ATOM__Long},
    {LV2_TIME__barBeat, LV2_ATOM__Float},      {LV2_TIME__beatsPerBar, LV2_ATOM__Float}, {LV2_TIME__beatUnit, LV2_ATOM__Int},
    {LV2_TIME__beatsPerMinute, LV2_ATOM__Float},
};

typedef struct {
    Probe probe;
    LV2_URID object, position, key[FIELDS], type[FIELDS];
    double told[FIELDS], beat;
    int positions;
} Clock;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Clock *c = new_probe(sizeof *c, d, rate, features);
    c->object = urid(c, LV2_ATOM__Object);
    c->position = urid(c, LV2_TIME__Position);
    for (int i = 0; i < FIELDS; i++) c->key[i] = urid(c, fields[i][0]), c->type[i] = urid(c, fields[i][1]);
    return c;
}

static void read_position(Clock *c, const LV2_Atom_Object *position) {
    for (int i = 0; i < FIELDS; i++) {
        const LV2_Atom *value = NULL;
        lv2_atom_object_get(position, c->key[i], &value, 0);
        REQUIRE(value && value->type == c->type[i]);
        const void *body = value + 1;
        c->told[i] = value->size == 8 ? (double)*(int64_t *)body : i == BEAT_UNIT ? (double)*(int32_t *)body : (double)*(float *)body;
    }
    c->beat = c->told[BAR_BEAT];
    c->positions++;
}

static void count_beats(Clock *c, uint32_t from, uint32_t to) {
    for (uint32_t i = from; i < to; i++) {
        REQUIRE(c->positions > 0);
        SAMPLES(c, BEAT_OUT)[i] = fmod(c->beat, c->told[BEATS_PER_BAR]);
        c->beat += c->told[SPEED] * c->told[BPM] / 60 / c->probe.rate;
    }
}

static void play(Probe *p, uint32_t frames) {
    Clock *c = (Clock *)p;
    uint32_t done = 0;
    LV2_ATOM_SEQUENCE_FOREACH(EVENTS(p, CONTROL_IN), event) {
        const LV2_Atom_Object *object = (const LV2_Atom_Object *)&event->body;
        if (event->body.type != c->object || object->body.otype != c->position) continue;
        count_beats(c, done, event->time.frames);
        done = event->time.frames;
        read_position(c, object);
    }
    count_beats(c, done, frames);
    fill(SAMPLES(p, TEMPO_OUT), frames, CONTROL(p, TEMPO) / 1024);
    fill(SAMPLES(p, FREEWHEEL_OUT), frames, CONTROL(p, FREEWHEEL));
    CONTROL(p, POSITIONS) = c->positions;
    CONTROL(p, TEMPO_SEEN) = CONTROL(p, TEMPO);
    CONTROL(p, FREEWHEEL_SEEN) = CONTROL(p, FREEWHEEL);
    for (int i = 0; i < FIELDS; i++) CONTROL(p, FIRST_FIELD + i) = c->told[i];
}

EXPORT_PROBES(PROBE("clock", NULL))
