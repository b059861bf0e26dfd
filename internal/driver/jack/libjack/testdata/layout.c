/* Prints what the Go binding assumes, as the C headers have it. */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <semaphore.h>
#include <stddef.h>
#include <stdio.h>

#define SHOW(value) printf("%s=%ld\n", #value, (long)(value))
#define POSITION(field) printf("%s=%zu\n", #field, offsetof(jack_position_t, field))
#define EVENT(field) printf("%s=%zu\n", #field, offsetof(jack_midi_event_t, field))

int main(void) {
    printf("audio=%s\nmidi=%s\n", JACK_DEFAULT_AUDIO_TYPE, JACK_DEFAULT_MIDI_TYPE);
    SHOW(JackNoStartServer), SHOW(JackUseExactName);
    SHOW(JackNameNotUnique), SHOW(JackServerFailed), SHOW(JackVersionError);
    SHOW(JackPortIsInput), SHOW(JackPortIsOutput), SHOW(JackPortIsPhysical);
    SHOW(JackCaptureLatency), SHOW(JackPlaybackLatency);
    SHOW(JackTransportStopped), SHOW(JackTransportRolling), SHOW(JackPositionBBT);
    SHOW(sizeof(sem_t)), SHOW(sizeof(jack_position_t)), SHOW(sizeof(jack_midi_event_t));
    SHOW(sizeof(jack_latency_range_t)), SHOW(offsetof(jack_latency_range_t, max));
    EVENT(time), EVENT(size), EVENT(buffer);
    POSITION(frame), POSITION(valid), POSITION(bar), POSITION(beat), POSITION(tick), POSITION(bar_start_tick);
    POSITION(beats_per_bar), POSITION(beat_type), POSITION(ticks_per_beat), POSITION(beats_per_minute);
    return 0;
}
