/* slow, slow_safe: out and level are the Float in the state key urn:dssihost:probe:slow#level,
 * at first 0.25. The presets Loud and Soft set it. A test can hold a restore for as long as it likes.
 *
 * slow must not run meanwhile. slow_safe has threadSafeRestore: it plays on, and takes the new
 * level through the worker. */
#include "kit.h"

enum { OUT, LEVEL, RESTORES };

typedef struct {
    Probe probe;
    int safe;
    atomic_int restoring, restores;
    _Atomic float level;
} Slow;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Slow *s = new_probe(sizeof *s, d, rate, features);
    s->safe = strstr(d->URI, "_safe") != NULL;
    s->level = 0.25;
    return s;
}

static void play(Probe *p, uint32_t frames) {
    Slow *s = (Slow *)p;
    REQUIRE(s->safe || !s->restoring);
    fill(SAMPLES(p, OUT), frames, CONTROL(p, LEVEL) = s->level);
    CONTROL(p, RESTORES) = s->restores;
}

static LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store, LV2_State_Handle state, uint32_t flags, const LV2_Feature *const *features) {
    Slow *s = handle;
    REQUIRE(!s->restoring);
    float level = s->level;
    return store(state, urid(s, PREFIX "slow#level"), &level, sizeof level, urid(s, LV2_ATOM__Float), LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
}

static LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, uint32_t flags, const LV2_Feature *const *features) {
    Slow *s = handle;
    REQUIRE(s->restoring++ == 0);
    REQUIRE(s->safe || !s->probe.running);
    wait_if_held();
    size_t size;
    uint32_t type;
    const float *level = retrieve(state, urid(s, PREFIX "slow#level"), &size, &type, &flags);
    REQUIRE(!level || (type == urid(s, LV2_ATOM__Float) && size == sizeof *level));
    LV2_Worker_Schedule *worker = lv2_features_data(features, LV2_WORKER__schedule);
    REQUIRE(worker || !s->safe || !s->probe.active);
    if (level && s->safe && worker) REQUIRE(worker->schedule_work(worker->handle, sizeof *level, level) == LV2_WORKER_SUCCESS);
    else if (level) s->level = *level;
    s->restores++;
    s->restoring--;
    return LV2_STATE_SUCCESS;
}

static LV2_Worker_Status work(LV2_Handle handle, LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle to, uint32_t size, const void *level) {
    return respond(to, size, level);
}

static LV2_Worker_Status work_response(LV2_Handle handle, uint32_t size, const void *level) {
    ((Slow *)handle)->level = *(const float *)level;
    return LV2_WORKER_SUCCESS;
}

static const void *extension_data(const char *uri) {
    static const LV2_Worker_Interface worker = {work, work_response, NULL};
    static const LV2_State_Interface state = {save, restore};
    if (!strcmp(uri, LV2_WORKER__interface)) return &worker;
    return strcmp(uri, LV2_STATE__interface) ? NULL : &state;
}

EXPORT_PROBES(PROBE("slow", extension_data), PROBE("slow_safe", extension_data))
