/* probe: a DSSI synth whose output is easy to predict, and that checks its host.
 *
 * Output = Offset + Gain * level * the sum of velocity/127 over the notes, from
 * each note's exact frame: all sounding notes in Mode 0 (DC), those that start
 * on this frame in Mode 1 (impulse). The sustain pedal and controllers 120 and
 * 123 work.
 *
 * Ports
 *   0 Output   audio
 *   1 Gain     0 to 2, default 1                CC 7
 *   2 Mode     0 or 1
 *   3 Cutoff   20 to 20000, log, default 440    CC 74, NRPN 1069 (not heard)
 *   4 Steps    integers 0 to 4                  NRPN 5           (not heard)
 *   5 Switch   toggle                           CC 80            (not heard)
 *   6 Offset   -1 to 1, default 0               CC 20
 *   7 Notes, 8 Last key, 9 Group    outputs: notes sounding, the last key
 *                                   struck, instances in the last run call
 * Programs (bank/number), each of which writes Gain
 *   0/0 Full 1,  0/1 Half 0.5,  0/5 Quarter 0.25,  130/2 Eighth 0.125
 * Configure keys, with or without GLOBAL:
 *   level=X     scales the notes        sleep=MS    takes that long
 *   reply=TEXT  answers TEXT            log=PATH    logs there, not to PROBE_LOG
 *   programs=N  adds programs 1/0 "Extra 0" and on
 *   trace=1     logs run calls too
 *
 * Log lines start with the instance's number, from 1 in each process. FRAME
 * counts the frames that it has run; channels count from 0.
 *   N instantiate RATE      N activate      N deactivate      N cleanup
 *   N configure KEY=VALUE   N program FRAME BANK NUMBER       N run FRAME FRAMES
 *   N on|off|touch FRAME CHANNEL KEY VELOCITY    N cc FRAME CHANNEL NUMBER VALUE
 *   N bend|pressure FRAME CHANNEL VALUE          N sysex FRAME HEX    N event FRAME TYPE
 *
 * It aborts, with "HOST BROKE A RULE" on stderr, when calls overlap against the
 * DSSI RFC's classes, when a port is unconnected at activate, when it is run
 * while inactive, or when it gets events that DSSI forbids or out of order.
 */
#include "probe_rules.h"

#ifndef LABEL
#define LABEL "probe"
#endif
#ifndef ADDING
#define ADDING 0
#endif

enum { OUTPUT, GAIN, MODE, CUTOFF, STEPS, SWITCH, OFFSET, NOTES, LAST_KEY, GROUP };

static const PortSpec ports[] = {
    {"Output", AUDIO_OUT},
    {"Gain", CONTROL_IN, FROM_1, 0, 2},
    {"Mode", CONTROL_IN, FROM_0 | LADSPA_HINT_INTEGER, 0, 1},
    {"Cutoff", CONTROL_IN, BOUNDED | LADSPA_HINT_LOGARITHMIC | LADSPA_HINT_DEFAULT_440, 20, 20000},
    {"Steps", CONTROL_IN, FROM_0 | LADSPA_HINT_INTEGER, 0, 4},
    {"Switch", CONTROL_IN, LADSPA_HINT_TOGGLED | LADSPA_HINT_DEFAULT_0},
    {"Offset", CONTROL_IN, FROM_0, -1, 1},
    {"Notes", CONTROL_OUT},
    {"Last key", CONTROL_OUT},
    {"Group", CONTROL_OUT},
};

static const DSSI_Program_Descriptor programs[] = {{0, 0, "Full"}, {0, 1, "Half"}, {0, 5, "Quarter"}, {130, 2, "Eighth"}};

typedef struct {
    Base base;
    Calls calls;
    int number, active, trace, extra_programs, last_key;
    char *log;
    long long frame;
    float level, adding_gain;
    unsigned char velocity[16][128], released[16][128], pedal[16];
    int sounding, velocity_sum;
    DSSI_Program_Descriptor program;
    char program_name[32];
} Probe;

static atomic_int instances_made, instances_active;

#define LOG(p, format, ...) log_line((p)->log, "%d " format, (p)->number, ##__VA_ARGS__)

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
    Probe *p = base_instantiate(descriptor, rate);
    DURING(&p->calls, INSTANTIATION);
    p->number = ++instances_made;
    p->level = 1;
    p->adding_gain = 3; /* wrong, so that a host that does not set it is heard */
    LOG(p, "instantiate %lu", rate);
    return p;
}

static void connect_port(LADSPA_Handle handle, unsigned long port, LADSPA_Data *data) {
    Probe *p = handle;
    DURING(&p->calls, p->active ? AUDIO : OUTSIDE_GROUP);
    base_connect(handle, port, data);
}

static void set_note(Probe *p, int channel, int key, int velocity) {
    p->sounding += (velocity > 0) - (p->velocity[channel][key] > 0);
    p->velocity_sum += velocity - p->velocity[channel][key];
    p->velocity[channel][key] = velocity;
    p->released[channel][key] = 0;
}

static void release(Probe *p, int channel, int key) {
    if (p->pedal[channel]) p->released[channel][key] = 1;
    else set_note(p, channel, key, 0);
}

static void activate(LADSPA_Handle handle) {
    Probe *p = handle;
    DURING(&p->calls, INSTANTIATION);
    require(!p->active, "activate on an active instance");
    for (size_t i = 0; i < COUNT(ports); i++) require(p->base.port[i] != NULL, "a port is unconnected at activate");
    for (int i = 0; i < 16 * 128; i++) set_note(p, i / 128, i % 128, 0);
    memset(p->pedal, 0, sizeof p->pedal);
    p->active = 1;
    instances_active++;
    LOG(p, "activate");
}

static void deactivate(LADSPA_Handle handle) {
    Probe *p = handle;
    DURING(&p->calls, INSTANTIATION);
    require(p->active, "deactivate on an inactive instance");
    p->active = 0;
    instances_active--;
    LOG(p, "deactivate");
}

static void cleanup(LADSPA_Handle handle) {
    Probe *p = handle;
    {
        DURING(&p->calls, INSTANTIATION);
        require(!p->active, "cleanup on an active instance");
        LOG(p, "cleanup");
    }
    free(p->log);
    free(p);
}

static char *configure(LADSPA_Handle handle, const char *key, const char *value) {
    Probe *p = handle;
    DURING(&p->calls, CONTROL);
    const char *name = strncmp(key, "GLOBAL:", 7) ? key : key + 7;
    if (!strcmp(name, "log") && !p->log) p->log = strdup(value);
    LOG(p, "configure %s=%s", key, value);
    if (!strcmp(name, "level")) p->level = atof(value);
    if (!strcmp(name, "sleep")) sleep_ms(atol(value));
    if (!strcmp(name, "programs")) p->extra_programs = atoi(value);
    if (!strcmp(name, "trace")) p->trace = atoi(value);
    return strcmp(name, "reply") ? NULL : strdup(value);
}

static const DSSI_Program_Descriptor *get_program(LADSPA_Handle handle, unsigned long index) {
    Probe *p = handle;
    DURING(&p->calls, CONTROL);
    if (index < COUNT(programs)) return &programs[index];
    index -= COUNT(programs);
    if (index >= (unsigned long)p->extra_programs) return NULL;
    snprintf(p->program_name, sizeof p->program_name, "Extra %lu", index);
    p->program = (DSSI_Program_Descriptor){1, index, p->program_name};
    return &p->program;
}

static void select_program(LADSPA_Handle handle, unsigned long bank, unsigned long number) {
    Probe *p = handle;
    DURING(&p->calls, p->active ? AUDIO : OUTSIDE_GROUP);
    LOG(p, "program %lld %lu %lu", p->frame, bank, number);
    for (size_t i = 0; i < COUNT(programs); i++)
        if (programs[i].Bank == bank && programs[i].Program == number) *p->base.port[GAIN] = 1.0f / (1 << i);
}

static int controller_for_port(LADSPA_Handle handle, unsigned long port) {
    DURING(&((Probe *)handle)->calls, CONTROL);
    require(ports[port].kind == CONTROL_IN, "asked for the controller of a port that is no control input");
    switch (port) {
    case GAIN: return DSSI_CC(7);
    case CUTOFF: return DSSI_CC(74) | DSSI_NRPN(1069);
    case STEPS: return DSSI_NRPN(5);
    case SWITCH: return DSSI_CC(80);
    case OFFSET: return DSSI_CC(20);
    }
    return DSSI_NONE;
}

static void take_controller(Probe *p, int channel, unsigned number, int value) {
    if (number == 64) p->pedal[channel] = value >= 64;
    for (int key = 0; key < 128; key++) {
        if (number == 120 || (p->released[channel][key] && !p->pedal[channel])) set_note(p, channel, key, 0);
        if (number == 123) release(p, channel, key);
    }
}

static void log_sysex(Probe *p, long long at, const snd_seq_event_t *event) {
    char hex[2 * 512 + 1] = "";
    for (unsigned i = 0; i < event->data.ext.len && i < 512; i++)
        sprintf(hex + 2 * i, "%02x", ((const unsigned char *)event->data.ext.ptr)[i]);
    LOG(p, "sysex %lld %s", at, hex);
}

/* Returns the velocity of a note that the event starts, or 0. */
static int take_event(Probe *p, const snd_seq_event_t *event) {
    long long at = p->frame + event->time.tick;
    const snd_seq_ev_note_t note = event->data.note;
    const snd_seq_ev_ctrl_t control = event->data.control;
    switch (event->type) {
    case SND_SEQ_EVENT_NOTEON:
        LOG(p, "on %lld %d %d %d", at, note.channel, note.note, note.velocity);
        set_note(p, note.channel, note.note, note.velocity);
        p->last_key = note.note;
        return note.velocity;
    case SND_SEQ_EVENT_NOTEOFF:
        LOG(p, "off %lld %d %d %d", at, note.channel, note.note, note.velocity);
        release(p, note.channel, note.note);
        break;
    case SND_SEQ_EVENT_CONTROLLER:
        LOG(p, "cc %lld %d %u %d", at, control.channel, control.param, control.value);
        take_controller(p, control.channel, control.param, control.value);
        break;
    case SND_SEQ_EVENT_KEYPRESS: LOG(p, "touch %lld %d %d %d", at, note.channel, note.note, note.velocity); break;
    case SND_SEQ_EVENT_PITCHBEND: LOG(p, "bend %lld %d %d", at, control.channel, control.value); break;
    case SND_SEQ_EVENT_CHANPRESS: LOG(p, "pressure %lld %d %d", at, control.channel, control.value); break;
    case SND_SEQ_EVENT_SYSEX: log_sysex(p, at, event); break;
    default: LOG(p, "event %lld %d", at, event->type);
    }
    return 0;
}

static void play(Probe *p, unsigned long frames, const snd_seq_event_t *events, unsigned long count, unsigned long group) {
    float **port = p->base.port;
    require(p->active, "run on an inactive instance");
    check_events(events, count, frames);
    if (p->trace) LOG(p, "run %lld %lu", p->frame, frames);
    for (unsigned long frame = 0, next = 0; frame < frames; frame++) {
        int struck = 0;
        while (next < count && events[next].time.tick == frame) struck += take_event(p, &events[next++]);
        float sample = *port[OFFSET] + *port[GAIN] * p->level * ((*port[MODE] > 0.5f ? struck : p->velocity_sum) / 127.0f);
        port[OUTPUT][frame] = ADDING ? port[OUTPUT][frame] + sample * p->adding_gain : sample;
    }
    p->frame += frames;
    *port[NOTES] = p->sounding;
    *port[LAST_KEY] = p->last_key;
    *port[GROUP] = group;
}

static void run_synth(LADSPA_Handle handle, unsigned long frames, snd_seq_event_t *events, unsigned long count) {
    DURING(&((Probe *)handle)->calls, AUDIO);
    play(handle, frames, events, count, 1);
}

static void run_multiple(unsigned long size, LADSPA_Handle *handles, unsigned long frames, snd_seq_event_t **events, unsigned long *counts) {
    DURING(NULL, AUDIO);
    require(size == (unsigned long)instances_active, "run_multiple_synths without every active instance");
    for (unsigned long i = 0; i < size; i++) play(handles[i], frames, events[i], counts[i], size);
}

static void set_adding_gain(LADSPA_Handle handle, LADSPA_Data gain) { ((Probe *)handle)->adding_gain = gain; }

EXPORT const DSSI_Descriptor *dssi_descriptor(unsigned long index) {
    static Blueprint blueprint;
    static DSSI_Descriptor dssi;
    if (!dssi.LADSPA_Plugin) {
        LADSPA_Descriptor *ladspa = describe(&blueprint, LABEL, ports, COUNT(ports), sizeof(Probe));
        ladspa->instantiate = instantiate;
        ladspa->connect_port = connect_port;
        ladspa->activate = activate;
        ladspa->deactivate = deactivate;
        ladspa->cleanup = cleanup;
        ladspa->set_run_adding_gain = ADDING ? set_adding_gain : NULL;
        dssi = (DSSI_Descriptor){
            1, ladspa, configure, get_program, select_program, controller_for_port,
            .run_synth = !MULTIPLE && !ADDING ? run_synth : NULL,
            .run_synth_adding = !MULTIPLE && ADDING ? run_synth : NULL,
            .run_multiple_synths = MULTIPLE && !ADDING ? run_multiple : NULL,
            .run_multiple_synths_adding = MULTIPLE && ADDING ? run_multiple : NULL,
        };
    }
    return index == 0 ? &dssi : NULL;
}
