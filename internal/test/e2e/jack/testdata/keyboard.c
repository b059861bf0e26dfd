/* keyboard NAME PORT KEY [sensing]: a JACK client that connects to PORT, and at once
 * holds KEY and the sustain pedal of its own channel, KEY modulo 16. With sensing it
 * sends active sensing in each cycle, until SIGUSR1. SIGUSR2 has it play again. */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static jack_port_t *out;
static unsigned char key;
static volatile sig_atomic_t sensing, played, done;

static int process(jack_nframes_t frames, void *unused) {
    void *buffer = jack_port_get_buffer(out, frames);
    jack_midi_clear_buffer(buffer);
    if (sensing) jack_midi_event_write(buffer, 0, (unsigned char[]){0xfe}, 1);
    if (!played && jack_port_connected(out)) {
        jack_midi_event_write(buffer, 0, (unsigned char[]){0xb0 | key % 16, 64, 127}, 3);
        jack_midi_event_write(buffer, 0, (unsigned char[]){0x90 | key % 16, key, 127}, 3);
        played = 1;
    }
    return 0;
}

static void fall_silent(int signal) { sensing = 0; }

static void play_again(int signal) { played = 0; }

static void finish(int signal) { done = 1; }

int main(int count, char **arguments) {
    jack_client_t *client = jack_client_open(arguments[1], JackNoStartServer, NULL);
    if (!client) return 1;
    key = atoi(arguments[3]);
    sensing = count > 4;
    signal(SIGUSR1, fall_silent);
    signal(SIGUSR2, play_again);
    signal(SIGTERM, finish); /* a server that waits for its clients waits long for a dead one */
    out = jack_port_register(client, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    jack_set_process_callback(client, process, NULL);
    if (jack_activate(client) || jack_connect(client, jack_port_name(out), arguments[2])) return 1;
    while (!done) usleep(10000);
    return jack_client_close(client);
}
