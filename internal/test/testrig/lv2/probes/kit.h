/* What the probes share. Each aborts, and says why, if the host breaks a rule of LV2.
 *
 * A probe's struct starts with a Probe. Its ports are in the order of its Turtle file. */
#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/core/lv2_util.h>
#include <lv2/midi/midi.h>
#include <lv2/options/options.h>
#include <lv2/parameters/parameters.h>
#include <lv2/state/state.h>
#include <lv2/urid/urid.h>
#include <lv2/worker/worker.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define PREFIX "urn:dssihost:probe:"

#define REQUIRE(rule) ((rule) ? (void)0 : (fprintf(stderr, "%s:%d: the host broke a rule: %s\n", __FILE__, __LINE__, #rule), abort()))

typedef struct {
    void *port[24];
    LV2_URID_Map *map;
    LV2_Worker_Schedule *worker;
    LV2_URID midi;
    double rate;
    int min_block, max_block, nominal_block, sequence_size;
    int fixed, active;
    atomic_int running;
} Probe;

#define CONTROL(probe, index) (*(float *)((Probe *)(probe))->port[index])
#define SAMPLES(probe, index) ((float *)((Probe *)(probe))->port[index])
#define EVENTS(probe, index) ((LV2_Atom_Sequence *)((Probe *)(probe))->port[index])

static inline LV2_URID urid(void *handle, const char *uri) {
    LV2_URID_Map *map = ((Probe *)handle)->map;
    return map->map(map->handle, uri);
}

static inline const void *option(Probe *p, const LV2_Feature *const *features, const char *key, const char *type) {
    const LV2_Options_Option *o = lv2_features_data(features, LV2_OPTIONS__options);
    while (o && o->key && o->key != urid(p, key)) o++;
    if (!o || !o->key) return NULL;
    REQUIRE(o->type == urid(p, type) && o->size == 4);
    return o->value;
}

static inline int size_option(Probe *p, const LV2_Feature *const *features, const char *key) {
    const int32_t *size = option(p, features, key, LV2_ATOM__Int);
    return size ? *size : -1;
}

/* A probe whose URI ends in _fixed requires fixed blocks. */
static inline void *new_probe(size_t size, const LV2_Descriptor *descriptor, double rate, const LV2_Feature *const *features) {
    Probe *p = calloc(1, size);
    p->map = lv2_features_data(features, LV2_URID__map);
    REQUIRE(p->map);
    p->worker = lv2_features_data(features, LV2_WORKER__schedule);
    p->midi = urid(p, LV2_MIDI__MidiEvent);
    p->rate = rate;
    p->min_block = size_option(p, features, LV2_BUF_SIZE__minBlockLength);
    p->max_block = size_option(p, features, LV2_BUF_SIZE__maxBlockLength);
    p->nominal_block = size_option(p, features, LV2_BUF_SIZE_PREFIX "nominalBlockLength");
    p->sequence_size = size_option(p, features, LV2_BUF_SIZE__sequenceSize);
    p->fixed = strstr(descriptor->URI, "_fixed") != NULL;
    const float *told = option(p, features, LV2_PARAMETERS__sampleRate, LV2_ATOM__Float);
    REQUIRE(told && *told == rate);
    REQUIRE(p->min_block >= 0 && p->min_block <= p->max_block);
    return p;
}

static inline void connect_port(LV2_Handle handle, uint32_t index, void *data) { ((Probe *)handle)->port[index] = data; }

static inline void activate(LV2_Handle handle) {
    Probe *p = handle;
    REQUIRE(!p->active);
    p->active = 1;
}

static inline void deactivate(LV2_Handle handle) {
    Probe *p = handle;
    REQUIRE(p->active && !p->running);
    p->active = 0;
}

static inline void cleanup(LV2_Handle handle) {
    REQUIRE(!((Probe *)handle)->active);
    free(handle);
}

/* Each probe defines these two. */
static LV2_Handle instantiate(const LV2_Descriptor *, double, const char *, const LV2_Feature *const *);
static void play(Probe *p, uint32_t frames);

static inline void run(LV2_Handle handle, uint32_t frames) {
    Probe *p = handle;
    REQUIRE(p->active);
    REQUIRE(frames == 0 || (frames >= p->min_block && frames <= p->max_block));
    REQUIRE(frames == 0 || !p->fixed || (frames == p->max_block && (frames & (frames - 1)) == 0));
    p->running = 1;
    play(p, frames);
    p->running = 0;
}

/* Returns an event's bytes, or NULL if it is not MIDI. */
static inline const uint8_t *midi_of(Probe *p, const LV2_Atom_Event *event, uint32_t frames) {
    if (event->body.type != p->midi) return NULL;
    REQUIRE(event->time.frames >= 0 && event->time.frames < frames);
    return (const uint8_t *)(event + 1);
}

static inline int is_note_on(const uint8_t *midi) { return midi && midi[0] >> 4 == 9 && midi[2]; }

static inline void fill(float *samples, uint32_t frames, float level) {
    for (uint32_t i = 0; i < frames; i++) samples[i] = level;
}

/* Stays in the call for as long as a test holds it there: see Fuse.Hold in testrig. */
static inline void wait_if_held(void) {
    const char *once = getenv("FAULTY_ONCE"), *hold = getenv("FAULTY_HOLD");
    if (!once || unlink(once) != 0) return;
    while (access(hold, F_OK) == 0) usleep(1000);
}

#define PROBE(name, extension_data) {PREFIX name, instantiate, connect_port, activate, run, deactivate, cleanup, extension_data}

#define EXPORT_PROBES(...)                                                   \
    LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index) { \
        static const LV2_Descriptor all[] = {__VA_ARGS__};                   \
        return index < sizeof all / sizeof *all ? &all[index] : NULL;        \
    }
