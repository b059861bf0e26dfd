/* Turns each argument, one MIDI message in hex, into an event with libasound's
 * own encoder, and prints the event's type and data union in hex. */
#include <alsa/asoundlib.h>

int main(int argc, char **argv) {
    snd_midi_event_t *codec;
    if (snd_midi_event_new(64, &codec) < 0) return 1;
    for (int i = 1; i < argc; i++) {
        unsigned char message[3];
        int size = sscanf(argv[i], "%2hhx%2hhx%2hhx", &message[0], &message[1], &message[2]);
        snd_seq_event_t event = {0};
        snd_midi_event_encode(codec, message, size, &event);
        printf("%02x", event.type);
        for (int at = 0; at < 12; at++) printf("%02x", event.data.raw8.d[at]);
        printf("\n");
    }
    return 0;
}
