/* A JACK client that is connected after a host, and so wakes when the host is done.
 *
 *   probe cycles SECONDS STATUS CLIENT...   prints: cycles, median, 95th and 99.9th
 *       percentile of the microseconds into the cycle, peak level, sleeps a cycle
 *   probe await CLIENT...                   ends once all of them run
 *   probe sound CLIENT                      prints "waiting", then "heard"
 *
 * STATUS is the /proc status file of the thread whose sleeps are counted, or "-".
 */
#include <jack/jack.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define MAX_CYCLES (1 << 21)

static jack_client_t *client;
static jack_port_t *input;
static double frame_microseconds;
static float times[MAX_CYCLES];
static atomic_int cycles;
static _Atomic float peak;

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e6 + t.tv_nsec / 1e3;
}

/* JACK tells the time into the cycle in whole frames, 21 microseconds each at
 * 48 kHz. Waiting for the count to turn over gives the fraction too. */
static double microseconds_into_cycle(void)
{
    double woken = now();
    jack_nframes_t first = jack_frames_since_cycle_start(client), next;
    do
        next = jack_frames_since_cycle_start(client);
    while (next == first);
    return next * frame_microseconds - (now() - woken);
}

static int process(jack_nframes_t frames, void *unused)
{
    (void)unused;
    if (cycles < MAX_CYCLES)
        times[cycles] = microseconds_into_cycle();
    const float *samples = jack_port_get_buffer(input, frames);
    for (jack_nframes_t i = 0; i < frames; i++)
        if (fabsf(samples[i]) > peak)
            peak = fabsf(samples[i]);
    cycles++;
    return 0;
}

/* Connects a client's first audio output, as soon as it has one. */
static void follow(const char *name)
{
    char pattern[128];
    snprintf(pattern, sizeof pattern, "^%s:", name);
    for (int connected = 0; !connected; usleep(500)) {
        const char **ports = jack_get_ports(client, pattern, JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput);
        connected = ports && jack_connect(client, ports[0], jack_port_name(input)) == 0;
        jack_free(ports);
    }
}

static long read_sleeps(const char *path)
{
    long sleeps = 0;
    char line[256];
    FILE *status = fopen(path, "r");
    if (!status) {
        perror(path);
        exit(1);
    }
    while (fgets(line, sizeof line, status))
        sscanf(line, "voluntary_ctxt_switches: %ld", &sleeps);
    fclose(status);
    return sleeps;
}

/* Reads both counts between the same two cycles. */
static int count_cycles(const char *status, long *sleeps)
{
    for (;;) {
        int before = cycles;
        usleep(200);
        *sleeps = strcmp(status, "-") ? read_sleeps(status) : 0;
        if (cycles == before)
            return before;
    }
}

static int ascending(const void *a, const void *b)
{
    float x = *(const float *)a, y = *(const float *)b;
    return (x > y) - (x < y);
}

static int time_cycles(double seconds, const char *status)
{
    long first_sleeps, last_sleeps;
    usleep(300000); /* for the graph to settle and the notes to get past their attack */
    peak = 0;
    int first = count_cycles(status, &first_sleeps);
    usleep(seconds * 1e6);
    int last = count_cycles(status, &last_sleeps), count = last - first;
    if (count == 0 || last > MAX_CYCLES) {
        fprintf(stderr, "%d cycles ran; the probe needs from 1 to %d\n", count, MAX_CYCLES);
        return 1;
    }
    float *sorted = times + first;
    qsort(sorted, count, sizeof *sorted, ascending);
    printf("%d %.1f %.1f %.1f %g %.4f\n", count, sorted[count / 2], sorted[(int)(count * 0.95)],
           sorted[(int)(count * 0.999)], peak, (double)(last_sleeps - first_sleeps) / count);
    return 0;
}

int main(int argc, char **argv)
{
    int timing = argc > 1 && !strcmp(argv[1], "cycles"), first_client = timing ? 4 : 2, result = 0;
    if (argc <= first_client)
        return 2;
    int listening = !strcmp(argv[1], "sound");
    setlinebuf(stdout);
    if (!(client = jack_client_open("probe", JackNoStartServer, NULL)))
        return 1;
    frame_microseconds = 1e6 / jack_get_sample_rate(client);
    input = jack_port_register(client, "in", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    jack_set_process_callback(client, process, NULL);
    if (!input || jack_activate(client))
        return 1;
    if (listening)
        puts("waiting");
    for (int i = first_client; i < argc; i++)
        follow(argv[i]);
    if (timing)
        result = time_cycles(atof(argv[2]), argv[3]);
    if (listening) {
        while (peak < 1e-5f)
            usleep(200);
        puts("heard");
    }
    jack_client_close(client);
    return result;
}
