/* crash: an instrument whose out is level. MIDI controller 20 makes it fail, once:
 * 1 crashes in run, 2 in its worker, 3 in the next save, and 4 hangs in run.
 *
 * It crashes in restore if the state has the key urn:dssihost:probe:crash#now. */
#include "kit.h"

enum { MIDI_IN, OUT, LEVEL };
enum { IN_RUN = 1, IN_WORK, IN_SAVE, HANG };

typedef struct {
    Probe probe;
    atomic_int fault;
} Crash;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    return new_probe(sizeof(Crash), d, rate, features);
}

static void crash(void) {
    int *volatile nowhere = NULL;
    *(volatile int *)nowhere = 1;
}

static void play(Probe *p, uint32_t frames) {
    Crash *c = (Crash *)p;
    LV2_ATOM_SEQUENCE_FOREACH(EVENTS(p, MIDI_IN), event) {
        const uint8_t *midi = midi_of(p, event, frames);
        if (!midi || midi[0] >> 4 != 0xb || midi[1] != 20) continue;
        c->fault = midi[2];
        if (c->fault == IN_RUN) crash();
        if (c->fault == IN_WORK) p->worker->schedule_work(p->worker->handle, 3, midi);
        while (c->fault == HANG) usleep(1000);
    }
    fill(SAMPLES(p, OUT), frames, CONTROL(p, LEVEL));
}

static LV2_Worker_Status work(LV2_Handle handle, LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle to, uint32_t size, const void *job) {
    crash();
    return LV2_WORKER_SUCCESS;
}

static LV2_Worker_Status work_response(LV2_Handle handle, uint32_t size, const void *body) { return LV2_WORKER_SUCCESS; }

static LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store, LV2_State_Handle state, uint32_t flags, const LV2_Feature *const *features) {
    if (((Crash *)handle)->fault == IN_SAVE) crash();
    return LV2_STATE_SUCCESS;
}

static LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, uint32_t flags, const LV2_Feature *const *features) {
    size_t size;
    uint32_t type;
    if (retrieve(state, urid(handle, PREFIX "crash#now"), &size, &type, &flags)) crash();
    return LV2_STATE_SUCCESS;
}

static const void *extension_data(const char *uri) {
    static const LV2_Worker_Interface worker = {work, work_response, NULL};
    static const LV2_State_Interface state = {save, restore};
    if (!strcmp(uri, LV2_WORKER__interface)) return &worker;
    return strcmp(uri, LV2_STATE__interface) ? NULL : &state;
}

EXPORT_PROBES(PROBE("crash", extension_data))
