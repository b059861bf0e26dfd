/* worker: an instrument that sends each note-on's velocity through its worker, in a message
 * of as many hundred bytes as the key. When the answer is in, end_run makes out that over 128.
 *
 * The work takes a few milliseconds, and a test can hold it. */
#include "kit.h"

#include <pthread.h>

enum { MIDI_IN, OUT, ANSWERS, ON_AUDIO_THREAD };

typedef struct {
    uint32_t serial, velocity;
    uint8_t padding[12700];
} Job;

typedef struct {
    Probe probe;
    Job job;
    pthread_t audio_thread;
    atomic_int working, on_audio_thread;
    uint32_t asked, answers, answered;
    float level;
} Worker;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Probe *p = new_probe(sizeof(Worker), d, rate, features);
    REQUIRE(p->worker);
    return p;
}

static void play(Probe *p, uint32_t frames) {
    Worker *w = (Worker *)p;
    w->audio_thread = pthread_self();
    LV2_ATOM_SEQUENCE_FOREACH(EVENTS(p, MIDI_IN), event) {
        const uint8_t *midi = midi_of(p, event, frames);
        if (!is_note_on(midi)) continue;
        w->job.serial = w->asked;
        w->job.velocity = midi[2];
        memset(w->job.padding, midi[2], 100 * midi[1]);
        w->asked += p->worker->schedule_work(p->worker->handle, offsetof(Job, padding) + 100 * midi[1], &w->job) == LV2_WORKER_SUCCESS;
        memset(&w->job, 0, sizeof w->job); /* the host must have made a copy */
    }
    fill(SAMPLES(p, OUT), frames, w->level);
    CONTROL(p, ANSWERS) = w->answers;
    CONTROL(p, ON_AUDIO_THREAD) = w->on_audio_thread;
}

static LV2_Worker_Status work(LV2_Handle handle, LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle to, uint32_t size, const void *job) {
    Worker *w = handle;
    REQUIRE(w->working++ == 0);
    w->on_audio_thread |= pthread_equal(pthread_self(), w->audio_thread) != 0;
    wait_if_held();
    usleep(getpid() % 4 * 1000);
    REQUIRE(respond(to, size, job) == LV2_WORKER_SUCCESS);
    w->working--;
    return LV2_WORKER_SUCCESS;
}

static LV2_Worker_Status work_response(LV2_Handle handle, uint32_t size, const void *body) {
    Worker *w = handle;
    const Job *job = body;
    REQUIRE(!w->probe.running && job->serial == w->answers);
    for (uint32_t i = offsetof(Job, padding); i < size; i++) REQUIRE(((const uint8_t *)body)[i] == job->velocity);
    w->answers++;
    w->answered = job->velocity;
    return LV2_WORKER_SUCCESS;
}

static LV2_Worker_Status end_run(LV2_Handle handle) {
    Worker *w = handle;
    w->level = w->answered / 128.f;
    return LV2_WORKER_SUCCESS;
}

static const void *extension_data(const char *uri) {
    static const LV2_Worker_Interface worker = {work, work_response, end_run};
    return strcmp(uri, LV2_WORKER__interface) ? NULL : &worker;
}

EXPORT_PROBES(PROBE("worker", extension_data))
