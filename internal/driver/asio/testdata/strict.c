/* A strict ASIO driver for tests, with no hardware behind it. It refuses and
 * logs every call made in the wrong state, on the wrong thread or with the wrong
 * IID, records what it is given to play, and loops that back to its inputs
 * after exactly the latencies that it reports.
 *
 * On Windows it is a COM server (com.h). Elsewhere strict_create makes one.
 * It talks to the test through files in one folder:
 *
 *   settings    "name value" lines, read when an instance is made (settings.h)
 *   command     one "name value" event to raise; removed once it has been
 *   log         a line for each call of note; a broken rule starts with VIOLATION
 *   played.f64  the outputs since the latest start, interleaved doubles
 */
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "abi.h"
#include "samples.h"
#include "settings.h"

enum { CHANNELS = 8, HISTORY = 1 << 16, INPUT_EXTRA = 7, OUTPUT_EXTRA = 13 };
enum state { LOADED, INITIALISED, PREPARED, RUNNING };

typedef struct {
    const void *methods;
    int references;
    char folder[512];
    const char *error;
    Settings is;
    enum state state;
    pthread_t owner, clock;
    Callbacks host;
    int size, time_info, ready_probed;
    atomic_int stopping, ready_calls, time_code_on;
    int64_t position, time_code;
    uint32_t time_flags, time_code_flags;
    unsigned char *buffers[2][CHANNELS]; /* [is input][channel]: both halves */
    double history[CHANNELS][HISTORY];
    FILE *played;
} Driver;

static FILE *open_file(Driver *d, const char *name, const char *mode)
{
    char path[600];
    snprintf(path, sizeof path, "%s/%s", d->folder, name);
    return mode ? fopen(path, mode) : (remove(path), NULL);
}

static void note(Driver *d, const char *format, ...)
{
    FILE *log = open_file(d, "log", "ab");
    if (!log) return;
    va_list args;
    va_start(args, format);
    vfprintf(log, format, args);
    va_end(args);
    fputc('\n', log);
    fclose(log);
}

static int32_t violation(Driver *d, const char *call, const char *rule)
{
    note(d, "VIOLATION %s: %s", call, rule);
    d->error = rule;
    return INVALID_MODE;
}

static int32_t admit(Driver *d, const char *call, enum state least, enum state most)
{
    if (!pthread_equal(pthread_self(), d->owner)) return violation(d, call, "not on the thread that made the driver");
    if (d->state < least || d->state > most) return violation(d, call, "wrong state");
    if (!strcmp(d->is.crash, call)) *(volatile int *)NULL = 0;
    if (strcmp(d->is.fail, call) != 0) return OK;
    d->error = "the flux capacitor is cold";
    return MALFUNCTION;
}

#define ADMIT(least, most)                                   \
    do {                                                     \
        int32_t refusal = admit(d, __func__, least, most);   \
        if (refusal != OK) return refusal;                   \
    } while (0)

static int input_latency(Driver *d) { return d->size + INPUT_EXTRA + d->is.delay; }
static int output_latency(Driver *d) { return d->size * (d->is.ready && d->ready_probed ? 1 : 2) + OUTPUT_EXTRA; }

#include "thread.h"

static int32_t ask(Driver *d, int selector, int value)
{
    void *block = swap_thread_block(NULL);
    int32_t answer = d->host.message(selector, value, NULL, NULL);
    swap_thread_block(block);
    return answer;
}

static void tell_rate(Driver *d)
{
    void *block = swap_thread_block(NULL);
    d->host.rate_changed(d->is.rate);
    swap_thread_block(block);
}

#include "stream.h"

static int32_t init(Driver *d, void *window)
{
    note(d, "init");
    if (admit(d, __func__, LOADED, LOADED) != OK) return 0;
#ifdef _WIN32
    if (!window) return violation(d, __func__, "no window"), 0;
#endif
    (void)window;
    d->state = INITIALISED;
    return 1;
}

static void getDriverName(Driver *d, char *name) { (void)d, strcpy(name, "Strict"); }
static int32_t getDriverVersion(Driver *d) { return (void)d, 3; }
static void getErrorMessage(Driver *d, char *text) { strcpy(text, d->error ? d->error : ""); }

static int32_t start(Driver *d)
{
    ADMIT(PREPARED, PREPARED);
    for (int c = 0; c < CHANNELS; c++)
        for (int i = 0; d->buffers[0][c] && i < d->size; i++)
            if (decode(d->is.type, sample_at(d, 0, c, 1, i)) != 0) return violation(d, __func__, "the second half was not cleared");
    d->played = open_file(d, "played.f64", "wb");
    d->state = RUNNING;
    d->position = d->stopping = 0;
    note(d, "start");
    if (d->is.eager) switch_buffers(d);
    pthread_create(&d->clock, NULL, run_clock, d);
    return OK;
}

static int32_t stop(Driver *d)
{
    ADMIT(RUNNING, RUNNING);
    d->stopping = 1;
    pthread_join(d->clock, NULL);
    fclose(d->played);
    d->state = PREPARED;
    note(d, "stop");
    return OK;
}

static int32_t getChannels(Driver *d, int32_t *inputs, int32_t *outputs)
{
    ADMIT(INITIALISED, RUNNING);
    *inputs = d->is.inputs, *outputs = d->is.outputs;
    return OK;
}

static int32_t getLatencies(Driver *d, int32_t *input, int32_t *output)
{
    ADMIT(PREPARED, RUNNING);
    *input = input_latency(d), *output = output_latency(d);
    return OK;
}

static int32_t getBufferSize(Driver *d, int32_t *least, int32_t *most, int32_t *preferred, int32_t *granularity)
{
    ADMIT(INITIALISED, RUNNING);
    *least = d->is.least, *most = d->is.most, *preferred = d->is.preferred, *granularity = d->is.granularity;
    return OK;
}

static int32_t canSampleRate(Driver *d, double rate)
{
    ADMIT(INITIALISED, RUNNING);
    return rate == 44100 || rate == 48000 || rate == 96000 ? OK : NO_CLOCK;
}

static int32_t getSampleRate(Driver *d, double *rate)
{
    ADMIT(INITIALISED, RUNNING);
    *rate = d->is.rate;
    return d->is.rate ? OK : NO_CLOCK;
}

static int32_t setSampleRate(Driver *d, double rate)
{
    ADMIT(INITIALISED, INITIALISED);
    if (canSampleRate(d, rate) != OK) return violation(d, __func__, "a rate that was not offered");
    if (d->is.clock != 0) return INVALID_MODE;
    d->is.rate = (int)rate;
    note(d, "setSampleRate %d", d->is.rate);
    return OK;
}

static int32_t getClockSources(Driver *d, ClockSource *sources, int32_t *count)
{
    ADMIT(INITIALISED, RUNNING);
    if (*count < 2) return violation(d, __func__, "no room for the answer");
    sources[0] = (ClockSource){0, -1, -1, d->is.clock == 0, "Internal"};
    sources[1] = (ClockSource){1, -1, -1, d->is.clock == 1, "Word Clock"};
    *count = 2;
    return OK;
}

static int32_t setClockSource(Driver *d, int32_t index)
{
    ADMIT(INITIALISED, INITIALISED);
    if (index != 0 && index != 1) return violation(d, __func__, "no such source");
    d->is.clock = index;
    note(d, "setClockSource %d", index);
    return OK;
}

static int32_t getSamplePosition(Driver *d, Wide *position, Wide *stamp)
{
    if (d->state != RUNNING) return violation(d, __func__, "wrong state");
    *position = wide(d->position), *stamp = wide(now());
    return OK;
}

static int32_t getChannelInfo(Driver *d, ChannelInfo *info)
{
    ADMIT(INITIALISED, RUNNING);
    if (info->channel < 0 || info->channel >= (info->is_input ? d->is.inputs : d->is.outputs))
        return violation(d, __func__, "no such channel");
    info->is_active = d->buffers[!!info->is_input][info->channel] != NULL;
    info->group = 0;
    info->type = d->is.dsd ? DSD_LSB1 : d->is.type;
    snprintf(info->name, sizeof info->name, "%s %d", info->is_input ? "Mic" : "Line", info->channel + 1);
    return OK;
}

static int size_is_offered(const Settings *is, int size)
{
    if (size == is->preferred) return 1;
    if (size < is->least || size > is->most || is->granularity == 0) return 0;
    if (is->granularity > 0) return (size - is->least) % is->granularity == 0;
    while (size > is->least && size % 2 == 0) size /= 2;
    return size == is->least;
}

static int32_t createBuffers(Driver *d, BufferInfo *infos, int32_t count, int32_t size, const Callbacks *host)
{
    ADMIT(INITIALISED, INITIALISED);
    if (d->is.dsd) return violation(d, __func__, "still in DSD mode");
    if (count < 1 || !size_is_offered(&d->is, size)) return violation(d, __func__, "a size that was not offered");
    if (d->is.fixed && size != d->is.preferred) return INVALID_MODE;
    if (!host->buffer_switch || !host->rate_changed || !host->message || !host->buffer_switch_time_info)
        return violation(d, __func__, "a callback is missing");
    size_t half = (size_t)size * sample_bytes(d->is.type);
    for (BufferInfo *b = infos; b < infos + count; b++) {
        if (b->channel < 0 || b->channel >= (b->is_input ? d->is.inputs : d->is.outputs) || d->buffers[!!b->is_input][b->channel])
            return violation(d, __func__, "no such channel, or one named twice");
        unsigned char *both = d->buffers[!!b->is_input][b->channel] = memset(malloc(2 * half), 0x55, 2 * half);
        b->halves[0] = both, b->halves[1] = both + half;
    }
    d->host = *host, d->size = size, d->state = PREPARED;
    if (ask(d, ENGINE_VERSION, 0) < 2) violation(d, __func__, "the host is older than ASIO 2");
    for (const int *unknown = (int[]){-1, 9, 16, 999, 0}; *unknown; unknown++)
        if (ask(d, SELECTOR_SUPPORTED, *unknown) || ask(d, *unknown, 0)) violation(d, __func__, "an unknown selector was accepted");
    d->time_info = d->is.time_info && ask(d, SELECTOR_SUPPORTED, SUPPORTS_TIME_INFO) && ask(d, SUPPORTS_TIME_INFO, 0);
    note(d, "createBuffers %d channels of %d, time info %d", count, size, d->time_info);
    return OK;
}

static int32_t disposeBuffers(Driver *d)
{
    ADMIT(PREPARED, PREPARED);
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < CHANNELS; c++) free(d->buffers[side][c]), d->buffers[side][c] = NULL;
    d->state = INITIALISED;
    note(d, "disposeBuffers");
    return OK;
}

#ifdef _WIN32
#include "window.h"
#endif

/* With "panel 2" or "panel 3" the window stays until a file named "dismiss" appears. */
static int32_t controlPanel(Driver *d)
{
    ADMIT(INITIALISED, RUNNING);
    if (!d->is.panel) return NOT_PRESENT;
    note(d, "controlPanel");
#ifdef _WIN32
    if (d->is.panel == 3) return show_window(d), OK;
#endif
    FILE *dismiss = NULL;
    while (d->is.panel == 2 && !(dismiss = open_file(d, "dismiss", "rb"))) usleep(2000);
    if (dismiss) fclose(dismiss);
    return OK;
}

static int32_t future(Driver *d, int32_t selector, int32_t *params)
{
    ADMIT(INITIALISED, RUNNING);
    switch (selector) {
    case CAN_TIME_INFO: return d->is.time_info ? SUCCESS : NOT_PRESENT;
    case CAN_TIME_CODE: return d->is.time_code ? SUCCESS : NOT_PRESENT;
    case CAN_INPUT_MONITOR: return d->is.monitor ? SUCCESS : NOT_PRESENT;
    case CAN_REPORT_OVERLOAD: return d->is.overloads ? SUCCESS : OK; /* OK does not mean yes */
    case ENABLE_TIME_CODE:
    case DISABLE_TIME_CODE:
        if (!d->is.time_code || !ask(d, SUPPORTS_TIME_CODE, 0)) return violation(d, __func__, "time code was not agreed");
        d->time_code_on = selector == ENABLE_TIME_CODE;
        note(d, "time code %d", d->time_code_on);
        return SUCCESS;
    case SET_INPUT_MONITOR:
        if (!d->is.monitor) return violation(d, __func__, "monitoring was not offered");
        note(d, "monitor input %d output %d gain %x state %d", params[0], params[1], params[2], params[3]);
        return SUCCESS;
    case GET_INTERNAL_BUFFERS: return params[0] = INPUT_EXTRA, params[1] = OUTPUT_EXTRA, SUCCESS;
    case GET_IO_FORMAT: return d->is.dsd == 3 ? NOT_PRESENT : (params[0] = d->is.dsd != 0, SUCCESS);
    case CAN_DO_IO_FORMAT: return d->is.dsd < 2 ? SUCCESS : NOT_PRESENT;
    case SET_IO_FORMAT:
        if (d->state != INITIALISED || d->is.dsd >= 2) return violation(d, __func__, "the format cannot change");
        d->is.dsd = params[0];
        note(d, "format %d", params[0]);
        return SUCCESS;
    }
    return INVALID_PARAMETER;
}

static int32_t outputReady(Driver *d)
{
    if (d->state != RUNNING) d->ready_probed = 1;
    else if (!d->is.ready) return violation(d, __func__, "called again after a refusal");
    d->ready_calls++;
    return d->is.ready ? OK : NOT_PRESENT;
}

static uint32_t AddRef(Driver *d) { return ++d->references; }

static uint32_t Release(Driver *d)
{
    if (--d->references > 0) return d->references;
    if (admit(d, __func__, LOADED, INITIALISED) != OK) return 0;
    note(d, "release");
    free(d);
    return 0;
}

static int32_t QueryInterface(Driver *d, const void *iid, void **out) { return (void)d, (void)iid, *out = NULL, NO_INTERFACE; }

static const void *const methods[] = {
    QueryInterface, AddRef, Release, init, getDriverName, getDriverVersion, getErrorMessage, start, stop,
    getChannels, getLatencies, getBufferSize, canSampleRate, getSampleRate, setSampleRate, getClockSources,
    setClockSource, getSamplePosition, getChannelInfo, createBuffers, disposeBuffers, controlPanel, future, outputReady,
};

Driver *strict_create(const char *folder)
{
    Driver *d = calloc(1, sizeof *d);
    d->methods = methods, d->references = 1, d->owner = pthread_self();
    snprintf(d->folder, sizeof d->folder, "%s", folder);
    d->is = read_settings(open_file(d, "settings", "rb"));
    return d;
}

#ifdef _WIN32
#include "com.h"
#endif
