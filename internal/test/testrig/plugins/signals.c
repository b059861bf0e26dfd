/* signals: three sources whose output a test of a sound device can predict.
 * 16 bits hold each sample exactly.
 *
 * pattern: port 0 Output. It steps through all 65536 values of 16 bits, 7919 at a time.
 * impulse: port 0 Output. 0.5 at every 16384th frame, else 0.
 * keys: a synth. Port 0 Output is key/128 at the frame of a note-on, else 0. The
 *   control outputs are 1 Down, the keys held now; 2 Struck, the note-ons so far;
 *   3 SysEx, the size of the latest SysEx that came whole.
 */
#include "kit.h"

enum { OUTPUT, DOWN, STRUCK, SYSEX };

static const PortSpec ports[] = {{"Output", AUDIO_OUT}, {"Down", CONTROL_OUT}, {"Struck", CONTROL_OUT}, {"SysEx", CONTROL_OUT}};

typedef struct {
    Base base;
    unsigned frame, down, struck, sysex;
    unsigned char held[16][128];
} Signal;

static void run_pattern(LADSPA_Handle handle, unsigned long frames) {
    Signal *s = handle;
    for (unsigned long i = 0; i < frames; i++) s->base.port[OUTPUT][i] = (short)(s->frame++ * 7919) / 32768.f;
}

static void run_impulse(LADSPA_Handle handle, unsigned long frames) {
    Signal *s = handle;
    for (unsigned long i = 0; i < frames; i++) s->base.port[OUTPUT][i] = ++s->frame % 16384 ? 0 : 0.5f;
}

static void run_keys(LADSPA_Handle handle, unsigned long frames, snd_seq_event_t *events, unsigned long count) {
    Signal *s = handle;
    float **port = s->base.port;
    memset(port[OUTPUT], 0, frames * sizeof(float));
    for (snd_seq_event_t *e = events; e < events + count; e++) {
        int on = e->type == SND_SEQ_EVENT_NOTEON;
        if (on || e->type == SND_SEQ_EVENT_NOTEOFF) {
            unsigned char *held = &s->held[e->data.note.channel & 15][e->data.note.note & 127];
            s->down += on - *held, s->struck += on, *held = on;
        }
        if (on) port[OUTPUT][e->time.tick] = e->data.note.note / 128.f;
        if (e->type == SND_SEQ_EVENT_SYSEX && ((unsigned char *)e->data.ext.ptr)[e->data.ext.len - 1] == 0xf7) s->sysex = e->data.ext.len;
    }
    *port[DOWN] = s->down, *port[STRUCK] = s->struck, *port[SYSEX] = s->sysex;
}

EXPORT const DSSI_Descriptor *dssi_descriptor(unsigned long index) {
    static Blueprint blueprints[3];
    static const DSSI_Descriptor all[] = {
        {1, &blueprints[0].ladspa}, {1, &blueprints[1].ladspa}, {1, &blueprints[2].ladspa, .run_synth = run_keys},
    };
    if (!blueprints[0].ladspa.Label) {
        describe(&blueprints[0], "pattern", ports, 1, sizeof(Signal))->run = run_pattern;
        describe(&blueprints[1], "impulse", ports, 1, sizeof(Signal))->run = run_impulse;
        describe(&blueprints[2], "keys", ports, COUNT(ports), sizeof(Signal));
    }
    return index < COUNT(all) ? &all[index] : NULL;
}
