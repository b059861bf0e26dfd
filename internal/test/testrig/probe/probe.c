/* A JACK probe: plays a script at exact frames and records what comes back.
 *
 * It is two clients, probe-out and probe-in, so that a client between them
 * closes no loop and is heard in the same cycle. probe.go holds the other end
 * of the protocol on stdin and stdout. MIDI travels as {frame, size, bytes}. */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_CHANNELS = 64, MIDI_ROOM = 16 << 20 };
enum { IDLE, ARMED, RUNNING };

struct stamp { uint32_t frame, size; };

struct side {
    jack_client_t *client;
    jack_port_t *audio[MAX_CHANNELS], *midi, *order;
    float *samples;
    unsigned char *events;
    atomic_int busy;
};

static struct side player, recorder;
static int channels;
static struct { uint32_t frames, loop, audio_frames, midi_bytes; } script;
static struct { uint32_t frames, missed, midi_bytes; } result;
static atomic_int state, complete;
static atomic_uint cycle_start;
static uint32_t next_frame, midi_cursor;

static void play_frame(float **out, void *midi, uint32_t offset, uint32_t frame) {
    if (script.loop) frame %= script.loop;
    if (frame == 0) midi_cursor = 0;
    for (int c = 0; c < channels && frame < script.audio_frames; c++)
        out[c][offset] = player.samples[(size_t)c * script.audio_frames + frame];
    while (midi_cursor < script.midi_bytes) {
        struct stamp stamp;
        memcpy(&stamp, player.events + midi_cursor, sizeof stamp);
        if (stamp.frame != frame) break;
        jack_midi_event_write(midi, offset, player.events + midi_cursor + sizeof stamp, stamp.size);
        midi_cursor += sizeof stamp + stamp.size;
    }
}

static int play(jack_nframes_t frames, void *unused) {
    float *out[MAX_CHANNELS];
    for (int c = 0; c < channels; c++)
        out[c] = memset(jack_port_get_buffer(player.audio[c], frames), 0, frames * sizeof(float));
    void *midi = jack_port_get_buffer(player.midi, frames);
    jack_midi_clear_buffer(midi);

    player.busy = 1;
    if (state == ARMED) cycle_start = next_frame = 0, state = RUNNING;
    if (state == RUNNING) {
        cycle_start = next_frame;
        for (uint32_t i = 0; i < frames && next_frame < script.frames; i++) play_frame(out, midi, i, next_frame++);
    }
    player.busy = 0;
    return 0;
}

static void record_midi(void *midi, uint32_t start, uint32_t count) {
    jack_midi_event_t event;
    for (uint32_t i = 0; i < jack_midi_get_event_count(midi); i++) {
        if (jack_midi_event_get(&event, midi, i) || event.time >= count) continue;
        struct stamp stamp = {start + event.time, event.size};
        if (result.midi_bytes + sizeof stamp + event.size > MIDI_ROOM) return;
        memcpy(recorder.events + result.midi_bytes, &stamp, sizeof stamp);
        memcpy(recorder.events + result.midi_bytes + sizeof stamp, event.buffer, event.size);
        result.midi_bytes += sizeof stamp + event.size;
    }
}

/* A cycle that never reaches the recorder stays silent, and is counted. */
static int record(jack_nframes_t frames, void *unused) {
    recorder.busy = 1;
    int running = state == RUNNING;
    uint32_t start = cycle_start;
    if (running && start >= result.frames) {
        uint32_t count = script.frames - start < frames ? script.frames - start : frames;
        for (int c = 0; c < channels; c++)
            memcpy(recorder.samples + (size_t)c * script.frames + start,
                   jack_port_get_buffer(recorder.audio[c], frames), count * sizeof(float));
        record_midi(jack_port_get_buffer(recorder.midi, frames), start, count);
        result.missed += start - result.frames;
        result.frames = start + count;
        complete = result.frames == script.frames;
    }
    recorder.busy = 0;
    return 0;
}

static void fail(const char *what) {
    fprintf(stderr, "probe: %s\n", what);
    _exit(1);
}

static void server_gone(void *unused) { fail("the server has gone"); }

static void open_side(struct side *side, const char *direction, int flags, JackProcessCallback process) {
    char name[32];
    snprintf(name, sizeof name, "probe-%s", direction);
    /* Clients of one name share a socket path while they open, even on different servers. */
    for (int tries = 0; !(side->client = jack_client_open(name, JackNoStartServer | JackUseExactName, NULL)); usleep(10000 + getpid() % 64 * 1000))
        if (++tries == 20) fail("cannot join the server");
    for (int c = 0; c < channels; c++) {
        snprintf(name, sizeof name, "%s_%d", direction, c + 1);
        side->audio[c] = jack_port_register(side->client, name, JACK_DEFAULT_AUDIO_TYPE, flags, 0);
    }
    snprintf(name, sizeof name, "midi_%s", direction);
    side->midi = jack_port_register(side->client, name, JACK_DEFAULT_MIDI_TYPE, flags, 0);
    side->order = jack_port_register(side->client, "order", JACK_DEFAULT_AUDIO_TYPE, flags, 0);
    jack_set_process_callback(side->client, process, NULL);
    jack_on_shutdown(side->client, server_gone, NULL);
    if (jack_activate(side->client)) fail("cannot activate");
}

static void *receive(void *into, size_t size) {
    if (size && fread(into, size, 1, stdin) != 1) fail("the script is cut short");
    return into;
}

static void say(char word) {
    putchar(word);
    fflush(stdout);
}

static void run_script(void) {
    size_t audio_bytes = sizeof(float) * channels * script.audio_frames;
    player.samples = receive(malloc(audio_bytes), audio_bytes);
    player.events = receive(malloc(script.midi_bytes), script.midi_bytes);
    recorder.samples = calloc((size_t)channels * script.frames, sizeof(float));
    recorder.events = malloc(MIDI_ROOM);
    memset(&result, 0, sizeof result);
    complete = 0;
    state = ARMED;
    while (state == ARMED) usleep(1000);
    say('b');

    int order = getchar();
    while (order == 'w' && !complete) usleep(1000);
    state = IDLE;
    while (player.busy || recorder.busy) usleep(1000);
    if (order == EOF) return; /* nobody would read the recording */

    fwrite(&result, sizeof result, 1, stdout);
    for (int c = 0; c < channels; c++)
        fwrite(recorder.samples + (size_t)c * script.frames, sizeof(float), result.frames, stdout);
    fwrite(recorder.events, 1, result.midi_bytes, stdout);
    fflush(stdout);
    free(player.samples), free(player.events), free(recorder.samples), free(recorder.events);
}

int main(int argc, char **argv) {
    channels = argc == 2 ? atoi(argv[1]) : 0;
    if (channels < 1 || channels > MAX_CHANNELS) fail("usage: probe CHANNELS");
    open_side(&player, "out", JackPortIsOutput, play);
    open_side(&recorder, "in", JackPortIsInput, record);
    /* This link makes the recorder run after the player, whatever else is connected. */
    for (int tries = 0; jack_connect(player.client, "probe-out:order", "probe-in:order"); usleep(10000))
        if (++tries == 500) fail("cannot connect");
    say('r');
    while (fread(&script, sizeof script, 1, stdin) == 1) run_script();
    jack_client_close(player.client);
    jack_client_close(recorder.client);
    return 0;
}
