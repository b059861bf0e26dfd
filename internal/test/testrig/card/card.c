/* card: one direction of a sound card, as an alsa-lib plugin of the type "standin".
 *
 * It has a card's limits, which card.go writes into its configuration, and a clock
 * that moves a period at a time. The clock waits for a late program, so a busy
 * machine causes no xrun. Input n, from 1, holds the steady level n/16.
 *
 * It talks to the test through files in its folder:
 *   played         gets all that is played, interleaved
 *   STEP           holds an errno, with which that step fails: open, setup, prepare or run
 *   STEP.once      is the same, and is removed when it has been used
 * In run, ENODEV is a pulled plug, ESTRPIPE a suspend, EPIPE an xrun and ETIMEDOUT a clock that stands still.
 */
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <stdint.h>
#include <sys/timerfd.h>

typedef struct {
    snd_pcm_ioplug_t io;
    int folder, played;
    int running;
    snd_pcm_uframes_t position;
} Card;

static int take_errno(Card *card, const char *name, int remove) {
    char text[16] = "";
    int file = openat(card->folder, name, O_RDONLY | O_CLOEXEC);
    if (file < 0) return 0;
    int code = read(file, text, sizeof text - 1) > 0 ? atoi(text) : 0;
    close(file);
    if (code && remove) unlinkat(card->folder, name, 0);
    return code;
}

/* Returns the errno that the test has ordered for a step, or 0. */
static int fault(Card *card, const char *step) {
    char once[32];
    snprintf(once, sizeof once, "%s.once", step);
    int code = take_errno(card, once, 1);
    return code ? code : take_errno(card, step, 0);
}

static int set_up(snd_pcm_ioplug_t *io, snd_pcm_hw_params_t *params) { return -fault(io->private_data, "setup"); }

static int prepare(snd_pcm_ioplug_t *io) {
    Card *card = io->private_data;
    card->running = card->position = 0;
    return -fault(card, "prepare");
}

static int start(snd_pcm_ioplug_t *io) {
    long nanoseconds = 1000000000L * io->period_size / io->rate;
    struct timespec period = {nanoseconds / 1000000000, nanoseconds % 1000000000};
    ((Card *)io->private_data)->running = 1;
    return timerfd_settime(io->poll_fd, 0, &(struct itimerspec){period, period}, NULL) ? -errno : 0;
}

static int stop(snd_pcm_ioplug_t *io) {
    ((Card *)io->private_data)->running = 0;
    return 0;
}

static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io) {
    Card *card = io->private_data;
    if (!card->running) return card->position;
    uint64_t periods;
    if (read(io->poll_fd, &periods, sizeof periods) < 0) periods = 0;
    int code = fault(card, "run");
    if (code == EPIPE) return -EPIPE;
    if (code == ENODEV || code == ESTRPIPE) {
        card->running = 0;
        snd_pcm_ioplug_set_state(io, code == ENODEV ? SND_PCM_STATE_DISCONNECTED : SND_PCM_STATE_SUSPENDED);
    }
    if (code) return card->position;
    snd_pcm_uframes_t limit = io->appl_ptr + (io->stream == SND_PCM_STREAM_CAPTURE ? io->buffer_size : 0);
    while (periods-- && card->position + io->period_size <= limit) card->position += io->period_size;
    return card->position;
}

static int poll_revents(snd_pcm_ioplug_t *io, struct pollfd *files, unsigned count, unsigned short *events) {
    int gone = io->state == SND_PCM_STATE_DISCONNECTED || io->state == SND_PCM_STATE_SUSPENDED;
    *events = gone ? POLLERR : io->stream == SND_PCM_STREAM_CAPTURE ? POLLIN : POLLOUT;
    return 0;
}

static int play(Card *card, const snd_pcm_channel_area_t *areas, snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
    snd_pcm_ioplug_t *io = &card->io;
    unsigned bits = snd_pcm_format_physical_width(io->format);
    size_t size = frames * io->channels * bits / 8;
    void *samples = malloc(size);
    for (unsigned channel = 0; channel < io->channels; channel++) {
        snd_pcm_channel_area_t interleaved = {samples, channel * bits, io->channels * bits};
        snd_pcm_area_copy(&interleaved, 0, &areas[channel], offset, frames, io->format);
    }
    int written = write(card->played, samples, size) == size;
    free(samples);
    return written;
}

/* Stores a level in any integer format, or in floats of 32 bits. */
static void store(snd_pcm_format_t format, unsigned char *sample, float level) {
    int size = snd_pcm_format_physical_width(format) / 8;
    uint32_t half = 1u << (snd_pcm_format_width(format) - 1), word = level * half;
    if (snd_pcm_format_float(format)) memcpy(&word, &level, sizeof word);
    if (snd_pcm_format_unsigned(format) == 1) word += half;
    for (int i = 0; i < size; i++) sample[snd_pcm_format_big_endian(format) == 1 ? size - 1 - i : i] = word >> 8 * i;
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas, snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
    if (io->stream == SND_PCM_STREAM_PLAYBACK) return play(io->private_data, areas, offset, frames) ? frames : -EIO;
    for (unsigned channel = 0; channel < io->channels; channel++) {
        const snd_pcm_channel_area_t *area = &areas[channel];
        for (snd_pcm_uframes_t frame = offset; frame < offset + frames; frame++)
            store(io->format, (unsigned char *)area->addr + (area->first + frame * area->step) / 8, (channel + 1) / 16.f);
    }
    return frames;
}

static int close_card(snd_pcm_ioplug_t *io) {
    Card *card = io->private_data;
    close(io->poll_fd);
    close(card->played);
    close(card->folder);
    free(card);
    return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
    .hw_params = set_up, .prepare = prepare, .start = start, .stop = stop,
    .pointer = pointer, .poll_revents = poll_revents, .transfer = transfer, .close = close_card,
};

static const char *text(snd_config_t *config, const char *key) {
    const char *value = "";
    if (snd_config_search(config, key, &config) == 0) snd_config_get_string(config, &value);
    return value;
}

static unsigned number(snd_config_t *config, const char *key) {
    long value = 0;
    if (snd_config_search(config, key, &config) == 0) snd_config_get_integer(config, &value);
    return value;
}

static void set_limits(snd_pcm_ioplug_t *io, snd_config_t *config) {
    static const unsigned interleaved[] = {SND_PCM_ACCESS_RW_INTERLEAVED, SND_PCM_ACCESS_MMAP_INTERLEAVED};
    static const unsigned planar[] = {SND_PCM_ACCESS_RW_NONINTERLEAVED, SND_PCM_ACCESS_MMAP_NONINTERLEAVED};
    unsigned format = snd_pcm_format_value(text(config, "format")), channels = number(config, "channels"), rate = number(config, "rate");
    unsigned frame = channels * snd_pcm_format_physical_width(format) / 8;
    snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_ACCESS, 2, number(config, "planar") ? planar : interleaved);
    snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_FORMAT, 1, &format);
    snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_CHANNELS, 1, &channels);
    snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_RATE, 1, &rate);
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, frame * number(config, "min_period"), frame * number(config, "max_period"));
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIODS, number(config, "min_periods"), number(config, "max_periods"));
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_BUFFER_BYTES, frame, frame * number(config, "max_buffer"));
}

SND_PCM_PLUGIN_DEFINE_FUNC(standin) {
    Card *card = calloc(1, sizeof *card);
    card->folder = open(text(conf, "folder"), O_DIRECTORY | O_CLOEXEC);
    card->played = openat(card->folder, "played", O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    card->io = (snd_pcm_ioplug_t){
        .version = SND_PCM_IOPLUG_VERSION, .name = "Stand-in card", .callback = &callbacks, .private_data = card,
        .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA, /* pointer counts on past the buffer's end */
        .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC), .poll_events = POLLIN,
    };
    int result = -fault(card, "open");
    if (result == 0) result = snd_pcm_ioplug_create(&card->io, name, stream, mode);
    if (result < 0) {
        close_card(&card->io);
        return result;
    }
    set_limits(&card->io, conf);
    *pcmp = card->io.pcm;
    return 0;
}

SND_PCM_PLUGIN_SYMBOL(standin);
