/* level2: two plugins of DSSI API level 2. Both ask for what they need inside
 * instantiate, and the library aborts if it gets the host descriptor twice or
 * after an instance. Without the descriptor they do not start.
 *
 * arp: an arpeggiator with no audio ports.
 *   Ports: 0 Division, steps a beat, default 1.
 *   While the transport rolls, it sends the held keys in rising order, one at
 *   each step of the beat grid, for half a step, on the channel and at the
 *   velocity at which each came. Selecting its one program, 0/0 "Up", sends
 *   controller 85 with value 1 from inside select_program.
 *
 * transport: shows what the host says.
 *   Ports: 0 Output; 1 Field, default 0; 2 Thread, an output that becomes 1 once
 *   the function given to request_non_rt_thread has run. That then goes on for
 *   LEVEL2_THREAD_MS, if that is set, whatever happens to its instance.
 *   The output holds the Field: 0 the tempo, 1 the state, 2 the bar, 3 the beat,
 *   4 the current time. Its program 0/0 and its map of CC 20 to Field let a test
 *   split a block. Each run logs a line to PROBE_LOG:
 *   transport FRAME FRAMES VALID STATE BPM BAR BEAT TICK BAR_START BEATS_PER_BAR TICKS_PER_BEAT TIME NEXT_TIME
 */
#include <stdatomic.h>

#include "level2.h"

static const HostDescriptor *host;
static int has_instances;

static void receive_host(const HostDescriptor *descriptor) {
    require(!host, "receive_host_descriptor twice for one library");
    require(!has_instances, "receive_host_descriptor after instantiate");
    require(descriptor->api_version == 2, "the host descriptor's version is not 2");
    host = descriptor;
}

typedef struct {
    Base base;
    const TransportInfo *transport;
    long long frame;
    atomic_int thread_ran;
    int may_send;
    snd_seq_ev_note_t held[128], playing; /* a velocity of 0 is no note */
    int last_key;
    long long last_half_step;
} Plugin;

static Plugin *instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
    require(host != NULL, "instantiate before receive_host_descriptor");
    Plugin *p = base_instantiate(descriptor, rate);
    has_instances = 1;
    p->last_key = p->last_half_step = -1;
    if (host->request_transport) p->transport = host->request_transport(p, 1);
    return p;
}

static void cleanup(LADSPA_Handle handle) {
    if (((Plugin *)handle)->transport) host->request_transport(handle, 0);
    free(handle);
}

static const DSSI_Program_Descriptor *get_program(LADSPA_Handle handle, unsigned long index) {
    static const DSSI_Program_Descriptor program = {0, 0, "Up"};
    return index == 0 ? &program : NULL;
}

static LADSPA_Handle arp_instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
    Plugin *p = instantiate(descriptor, rate);
    p->may_send = host->request_midi_send && host->request_midi_send(p, 1, 16);
    return p;
}

static void arp_select(LADSPA_Handle handle, unsigned long bank, unsigned long number) {
    /* The host must ignore this time. */
    snd_seq_event_t event = {.type = SND_SEQ_EVENT_CONTROLLER, .time.tick = 99999, .data.control = {.param = 85, .value = 1}};
    if (((Plugin *)handle)->may_send) host->midi_send(handle, &event, 1);
}

static void send_note(Plugin *p, int type, unsigned long frame) {
    snd_seq_event_t event = {.type = type, .time.tick = frame, .data.note = p->playing};
    host->midi_send(p, &event, 1);
}

static void end_note(Plugin *p, unsigned long frame) {
    if (p->playing.velocity) send_note(p, SND_SEQ_EVENT_NOTEOFF, frame);
    p->playing.velocity = 0;
}

static void start_next_note(Plugin *p, unsigned long frame) {
    for (int i = 1; i <= 128; i++) {
        int key = (p->last_key + i) % 128;
        if (!p->held[key].velocity) continue;
        p->playing = p->held[key];
        p->last_key = key;
        send_note(p, SND_SEQ_EVENT_NOTEON, frame);
        return;
    }
}

static void arp_run(LADSPA_Handle handle, unsigned long frames, snd_seq_event_t *events, unsigned long count) {
    Plugin *p = handle;
    const TransportInfo *t = p->transport;
    const int needed = VALID_STATE | VALID_BPM | VALID_BBT | VALID_TIME;
    int rolling = p->may_send && t && (t->valid & needed) == needed && (t->state == RUNNING || t->state == FREEWHEELING);
    double beats = 0, beats_a_frame = 0;
    if (rolling) {
        beats_a_frame = t->beats_per_minute / 60 / p->base.rate;
        beats = (t->bar_start_tick + t->tick) / t->ticks_per_beat + (t->beat - 1);
        /* Ticks are whole, so the time is the finer clock for as long as the tempo has been steady. */
        double steady = t->current_time * t->beats_per_minute / 60;
        if (fabs(steady - beats) <= 1.5 / t->ticks_per_beat) beats = steady;
    } else {
        end_note(p, 0);
        p->last_half_step = -1;
    }
    for (unsigned long frame = 0, next = 0; frame < frames; frame++) {
        for (; next < count && events[next].time.tick == frame; next++) {
            const snd_seq_event_t *e = &events[next];
            if (e->type == SND_SEQ_EVENT_NOTEON) p->held[e->data.note.note] = e->data.note;
            if (e->type == SND_SEQ_EVENT_NOTEOFF) p->held[e->data.note.note].velocity = 0;
            if (e->type == SND_SEQ_EVENT_CONTROLLER && e->data.control.param >= 120) memset(p->held, 0, sizeof p->held);
        }
        long long half_step = floor((beats + frame * beats_a_frame) * *p->base.port[0] * 2 + 1e-7);
        /* A block can start a fraction of a tick before the last one ended. */
        if (!rolling || half_step == p->last_half_step || half_step == p->last_half_step - 1) continue;
        p->last_half_step = half_step;
        end_note(p, frame);
        if (half_step % 2 == 0) start_next_note(p, frame);
    }
}

enum { OUTPUT, FIELD, THREAD };

static void work(LADSPA_Handle handle) {
    ((Plugin *)handle)->thread_ran = 1;
    if (getenv("LEVEL2_THREAD_MS")) sleep_ms(atol(getenv("LEVEL2_THREAD_MS")));
}

static LADSPA_Handle transport_instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
    Plugin *p = instantiate(descriptor, rate);
    if (host->request_thread) host->request_thread(p, work);
    return p;
}

static void transport_select(LADSPA_Handle handle, unsigned long bank, unsigned long number) {}

static int transport_controller(LADSPA_Handle handle, unsigned long port) { return DSSI_CC(20); }

static void transport_run(LADSPA_Handle handle, unsigned long frames, snd_seq_event_t *events, unsigned long count) {
    Plugin *p = handle;
    const TransportInfo t = p->transport ? *p->transport : (TransportInfo){0};
    const double fields[] = {t.beats_per_minute, t.state, t.bar, t.beat, t.current_time};
    for (unsigned long i = 0; i < frames; i++) p->base.port[OUTPUT][i] = fields[(unsigned)*p->base.port[FIELD] % COUNT(fields)];
    *p->base.port[THREAD] = p->thread_ran;
    log_line(NULL, "transport %lld %lu %d %d %.17g %lu %lu %lu %.17g %g %g %.17g %.17g", p->frame, frames, t.valid, t.state,
             t.beats_per_minute, t.bar, t.beat, t.tick, t.bar_start_tick, t.beats_per_bar, t.ticks_per_beat, t.current_time, t.next_time);
    p->frame += frames;
}

EXPORT const DSSI_Descriptor *dssi_descriptor(unsigned long index) {
    static const PortSpec arp_ports[] = {{"Division", CONTROL_IN, FROM_1 | LADSPA_HINT_INTEGER, 1, 64}};
    static const PortSpec transport_ports[] = {
        {"Output", AUDIO_OUT}, {"Field", CONTROL_IN, FROM_0 | LADSPA_HINT_INTEGER, 0, 4}, {"Thread", CONTROL_OUT}};
    static Blueprint arp, transport;
    static const Descriptor2 plugins[] = {
        {{2, &arp.ladspa, NULL, get_program, arp_select, NULL, arp_run}, receive_host},
        {{2, &transport.ladspa, NULL, get_program, transport_select, transport_controller, transport_run}, receive_host},
    };
    if (!arp.ladspa.Label) {
        describe(&arp, "arp", arp_ports, COUNT(arp_ports), sizeof(Plugin))->instantiate = arp_instantiate;
        describe(&transport, "transport", transport_ports, COUNT(transport_ports), sizeof(Plugin))->instantiate = transport_instantiate;
        arp.ladspa.cleanup = transport.ladspa.cleanup = cleanup;
    }
    return index < COUNT(plugins) ? &plugins[index].level1 : NULL;
}
