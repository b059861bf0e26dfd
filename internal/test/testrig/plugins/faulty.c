/* faulty: a mono DSSI effect that passes its input on, times Gain, until it is
 * told to go wrong.
 *
 * Ports: 0 Input; 1 Output; 2 Fault, default 0; 3 After, seconds, default 0;
 * 4 Gain, default 1. It has one program, 0/0 "Plain".
 *
 * Faults, by number and name
 *   1 segv    2 abort    3 exit (status 3)    4 hang (asleep)    5 slow
 *   6 nan     7 inf      8 huge (1e30)        9 spin (a busy hang)
 *   10 overflow (of the stack)    11 null (from instantiate)    12 print (to stdout)
 *   13 poison: once an input sample passes 0.9, NaN until the next activate
 *   14 thread: a segv in a thread of its own (not on Windows)
 *   15 overrun: writes on for 16 KB past its output
 *   16 held: stays in the call while the file that FAULTY_HOLD names is there
 * slow takes FAULTY_SLOW_MS, or else 20 ms.
 *
 * Three ways to ask
 *   - The Fault control: in every run call, once the instance has run for After
 *     seconds in all.
 *   - The configure key "fault" with the value CALL:NAME, for that instance.
 *     configure:NAME strikes in that very call. Any other value clears it.
 *   - The variable FAULTY=CALL:NAME, for every instance, and for scans too.
 * CALL is load, descriptor, instantiate, connect, activate, run, note (a run
 * with a note-on), deactivate, cleanup, configure, get_program, select_program
 * or controller.
 *
 * If FAULTY_ONCE names a file, a fault strikes only when it can delete that file.
 * Built with MULTIPLE defined, it has run_multiple_synths only.
 * It logs "faulty instantiate" and "faulty activate" to PROBE_LOG.
 */
#include "kit.h"
#ifndef _WIN32
#include <pthread.h>
#endif

enum { INPUT, OUTPUT, FAULT, AFTER, GAIN };
typedef enum { NONE, SEGV, ABORT, EXIT, HANG, SLOW, GIVE_NAN, GIVE_INF, GIVE_HUGE, SPIN, STACK_OVERFLOW, GIVE_NULL, PRINT, POISON, THREAD, OVERRUN, HELD } Fault;

static const char *names[] = {"none", "segv", "abort", "exit", "hang", "slow", "nan", "inf", "huge", "spin", "overflow", "null", "print", "poison", "thread", "overrun", "held"};

static const PortSpec ports[] = {
    {"Input", AUDIO_IN},
    {"Output", AUDIO_OUT},
    {"Fault", CONTROL_IN, FROM_0 | LADSPA_HINT_INTEGER, NONE, HELD},
    {"After", CONTROL_IN, FROM_0, 0, 3600},
    {"Gain", CONTROL_IN, FROM_1, -2, 2},
};

typedef struct {
    Base base;
    char wish[64];
    long long frame;
    int poisoned;
} Faulty;

static const char *wish_of_all;
static volatile int forever = 1;

static int overflow(int depth) {
    volatile char page[1024];
    page[0] = depth;
    return forever ? overflow(depth + 1) + page[0] : 0;
}

static void *crash(void *nowhere) {
    *(volatile int *)nowhere = 1;
    return NULL;
}

static int exists(const char *path) {
    FILE *file = path ? fopen(path, "r") : NULL;
    return file && fclose(file) == 0;
}

/* Does a fault that needs no help from the caller, and returns the fault that struck. */
static Fault strike(Fault fault) {
    if (fault == NONE) return NONE;
    const char *once = getenv("FAULTY_ONCE"), *slow = getenv("FAULTY_SLOW_MS");
    if (once && *once && remove(once) != 0) return NONE;
    int *volatile nowhere = NULL;
    switch (fault) {
    case SEGV: crash(nowhere); break;
    case ABORT: abort();
    case EXIT: exit(3);
    case HANG: while (forever) sleep_ms(1000); break;
    case SPIN: while (forever) {} break;
    case SLOW: sleep_ms(slow ? atol(slow) : 20); break;
    case HELD: while (exists(getenv("FAULTY_HOLD"))) sleep_ms(5); break;
    case STACK_OVERFLOW: overflow(0); break;
    case PRINT: printf("faulty speaks\n"); fflush(stdout); break;
#ifndef _WIN32
    case THREAD: pthread_create(&(pthread_t){0}, NULL, crash, nowhere); break;
#endif
    default: break;
    }
    return fault;
}

static Fault wished(const char *wish, const char *call) {
    size_t size = strlen(call);
    if (!wish || strncmp(wish, call, size) || wish[size] != ':') return NONE;
    for (size_t fault = 0; fault < COUNT(names); fault++)
        if (!strcmp(wish + size + 1, names[fault])) return fault;
    return NONE;
}

static Fault enter(Faulty *f, const char *call) {
    Fault fault = f ? wished(f->wish, call) : NONE;
    return strike(fault ? fault : wished(wish_of_all, call));
}

__attribute__((constructor)) static void load(void) {
    if (getenv("FAULTY")) wish_of_all = strdup(getenv("FAULTY"));
    enter(NULL, "load");
}

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
    log_line(NULL, "faulty instantiate");
    return enter(NULL, "instantiate") == GIVE_NULL ? NULL : base_instantiate(descriptor, rate);
}

static void connect_port(LADSPA_Handle handle, unsigned long port, LADSPA_Data *data) {
    enter(handle, "connect");
    base_connect(handle, port, data);
}

static void activate(LADSPA_Handle handle) {
    log_line(NULL, "faulty activate");
    enter(handle, "activate");
    ((Faulty *)handle)->poisoned = 0;
}

static void deactivate(LADSPA_Handle handle) { enter(handle, "deactivate"); }

static void cleanup(LADSPA_Handle handle) {
    enter(handle, "cleanup");
    free(handle);
}

static char *configure(LADSPA_Handle handle, const char *key, const char *value) {
    Faulty *f = handle;
    if (!strcmp(key, "fault")) snprintf(f->wish, sizeof f->wish, "%s", value);
    enter(f, "configure");
    return NULL;
}

static const DSSI_Program_Descriptor *get_program(LADSPA_Handle handle, unsigned long index) {
    static const DSSI_Program_Descriptor program = {0, 0, "Plain"};
    enter(handle, "get_program");
    return index == 0 ? &program : NULL;
}

static void select_program(LADSPA_Handle handle, unsigned long bank, unsigned long number) { enter(handle, "select_program"); }

static int controller_for_port(LADSPA_Handle handle, unsigned long port) {
    enter(handle, "controller");
    return DSSI_NONE;
}

static void run_synth(LADSPA_Handle handle, unsigned long frames, snd_seq_event_t *events, unsigned long count) {
    Faulty *f = handle;
    float **port = f->base.port;
    Fault fault = enter(f, "run");
    for (unsigned long i = 0; i < count && !fault; i++)
        if (events[i].type == SND_SEQ_EVENT_NOTEON) fault = enter(f, "note");
    if (!fault && f->frame >= (double)*port[AFTER] * f->base.rate) fault = strike((int)*port[FAULT]);
    for (unsigned long i = 0; i < frames; i++) {
        f->poisoned |= fault == POISON && port[INPUT][i] > 0.9f;
        port[OUTPUT][i] = fault == GIVE_NAN || f->poisoned ? NAN
                          : fault == GIVE_INF              ? INFINITY
                          : fault == GIVE_HUGE             ? 1e30f
                                                           : port[INPUT][i] * *port[GAIN];
    }
    for (unsigned long i = 0; fault == OVERRUN && i < 4096; i++) port[OUTPUT][frames + i] = -1.0f * i;
    f->frame += frames;
}

#ifdef MULTIPLE
static void run_multiple(unsigned long instances, LADSPA_Handle *handles, unsigned long frames, snd_seq_event_t **events, unsigned long *counts) {
    for (unsigned long i = 0; i < instances; i++) run_synth(handles[i], frames, events[i], counts[i]);
}
#define RUN .run_multiple_synths = run_multiple
#else
#define RUN .run_synth = run_synth
#endif

EXPORT const DSSI_Descriptor *dssi_descriptor(unsigned long index) {
    static Blueprint blueprint;
    static const DSSI_Descriptor dssi = {1, &blueprint.ladspa, configure, get_program, select_program, controller_for_port, RUN};
    enter(NULL, "descriptor");
    if (!blueprint.ladspa.Label) {
        LADSPA_Descriptor *ladspa = describe(&blueprint, "faulty", ports, COUNT(ports), sizeof(Faulty));
        ladspa->instantiate = instantiate;
        ladspa->connect_port = connect_port;
        ladspa->activate = activate;
        ladspa->deactivate = deactivate;
        ladspa->cleanup = cleanup;
    }
    return index == 0 ? &dssi : NULL;
}
