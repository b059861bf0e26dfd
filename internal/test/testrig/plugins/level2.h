/* The parts of DSSI API level 2 that Debian's dssi.h lacks. */
#pragma once

#include "kit.h"

enum { VALID_STATE = 0x01, VALID_BPM = 0x02, VALID_BBT = 0x10, VALID_TIME = 0x20 };
enum { STOPPED, RUNNING, FREEWHEELING, OTHER };

typedef struct {
    int valid, state;
    double beats_per_minute;
    unsigned long bar, beat, tick;
    double bar_start_tick;
    float beats_per_bar;
    double ticks_per_beat, current_time, next_time;
} TransportInfo;

typedef struct {
    int api_version;
    TransportInfo *(*request_transport)(LADSPA_Handle, int request);
    int (*request_midi_send)(LADSPA_Handle, unsigned char ports, unsigned char channels);
    void (*midi_send)(LADSPA_Handle, snd_seq_event_t *, unsigned long count);
    int (*request_thread)(LADSPA_Handle, void (*run)(LADSPA_Handle));
} HostDescriptor;

typedef struct {
    DSSI_Descriptor level1;
    void (*receive_host_descriptor)(const HostDescriptor *);
} Descriptor2;
