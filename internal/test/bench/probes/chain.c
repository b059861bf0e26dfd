/* The least that a JACK host can do: run copies of a mono LADSPA gain in series, in place.
 *
 *   chain CLIENT LIBRARY COUNT
 *
 * The library's first plugin must have the ports gain, input and output, as amp_mono has.
 */
#include <dlfcn.h>
#include <jack/jack.h>
#include <ladspa.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

enum { GAIN, INPUT, OUTPUT };

static const LADSPA_Descriptor *plugin;
static LADSPA_Handle *instances;
static int count;
static jack_port_t *input, *output;

static int process(jack_nframes_t frames, void *unused)
{
    (void)unused;
    float *out = jack_port_get_buffer(output, frames);
    plugin->connect_port(instances[0], INPUT, jack_port_get_buffer(input, frames));
    static float *connected;
    for (int i = 0; out != connected && i < count; i++) {
        if (i > 0)
            plugin->connect_port(instances[i], INPUT, out);
        plugin->connect_port(instances[i], OUTPUT, out);
    }
    connected = out;
    for (int i = 0; i < count; i++)
        plugin->run(instances[i], frames);
    return 0;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    void *library = dlopen(argv[2], RTLD_NOW);
    if (!library) {
        fprintf(stderr, "%s\n", dlerror());
        return 1;
    }
    plugin = ((LADSPA_Descriptor_Function)dlsym(library, "ladspa_descriptor"))(0);

    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTERM);
    sigprocmask(SIG_BLOCK, &stop, NULL);

    jack_client_t *client = jack_client_open(argv[1], JackNoStartServer, NULL);
    if (!client)
        return 1;
    static float gain = 1;
    count = atoi(argv[3]);
    instances = calloc(count, sizeof *instances);
    for (int i = 0; i < count; i++) {
        instances[i] = plugin->instantiate(plugin, jack_get_sample_rate(client));
        plugin->connect_port(instances[i], GAIN, &gain);
    }
    input = jack_port_register(client, "in", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    output = jack_port_register(client, "out", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
    jack_set_process_callback(client, process, NULL);
    if (jack_activate(client))
        return 1;
    int received;
    sigwait(&stop, &received);
    return jack_client_close(client);
}
