/* The rules that the probe synths hold their host to. */
#pragma once

#include <stdatomic.h>

#include "kit.h"

#ifndef MULTIPLE
#define MULTIPLE 0
#endif

/* The DSSI RFC's call classes. An inactive instance is in no group yet, so its
 * ports may be connected and its program chosen while the group runs. */
typedef enum { INSTANTIATION, CONTROL, AUDIO, OUTSIDE_GROUP } Class;

/* How many calls of each class are under way in one instance group. */
typedef struct {
    atomic_int inside[OUTSIDE_GROUP + 1];
} Calls;

static inline atomic_int *enter(Calls *own, Class class) {
    static Calls shared;
    atomic_int *inside = (MULTIPLE && class != OUTSIDE_GROUP ? &shared : own)->inside;
    require(inside[class]++ == 0, "two calls of one class at once");
    if (class == INSTANTIATION)
        require(!inside[CONTROL] && !inside[AUDIO], "an instantiation class call during another call");
    else
        require(!inside[INSTANTIATION], "a call during one of the instantiation class");
    return &inside[class];
}

static inline void leave(atomic_int **counter) { --**counter; }

/* Counts the rest of the block as a call of that class. */
#define DURING(calls, class) __attribute__((cleanup(leave), unused)) atomic_int *during = enter(calls, class)

static inline void check_events(const snd_seq_event_t *events, unsigned long count, unsigned long frames) {
    require(events != NULL, "a NULL event list");
    for (unsigned long i = 0; i < count; i++) {
        const snd_seq_event_t *e = &events[i];
        require(e->time.tick < frames, "an event past the end of the block");
        require(i == 0 || e[-1].time.tick <= e->time.tick, "events out of order");
        require(e->type != SND_SEQ_EVENT_NOTE, "a NOTE event");
        require(e->type != SND_SEQ_EVENT_NOTEON || e->data.note.velocity > 0, "a note-on of velocity 0");
        require(e->type != SND_SEQ_EVENT_PGMCHANGE, "a program change event");
        require(e->type != SND_SEQ_EVENT_CONTROLLER || (e->data.control.param != 0 && e->data.control.param != 32), "a bank select event");
    }
}
