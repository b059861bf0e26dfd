/* The driver's own thread: the buffer switches, the loop back, and the test's commands. */
static int64_t now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1000000000LL + t.tv_nsec;
}

static unsigned char *sample_at(Driver *d, int is_input, int channel, int half, int frame)
{
    return d->buffers[is_input][channel] + (size_t)(half * d->size + frame) * sample_bytes(d->is.type);
}

static void call_host(Driver *d, int half)
{
    if (!d->time_info) {
        d->host.buffer_switch(half, 1);
        return;
    }
    Time time = {.info = {1, wide(now()), wide(d->position), d->is.rate, TIME_VALID | d->time_flags}};
    if (d->time_code_on) time.code.samples = wide(d->time_code), time.code.flags = d->time_code_flags;
    d->host.buffer_switch_time_info(&time, half, 1);
    d->time_flags = 0;
    if (d->time_code_flags & TIME_CODE_RUNNING) d->time_code += d->size;
}

static void switch_buffers(Driver *d)
{
    int half = d->position / d->size % 2;
    int64_t looped = d->position - input_latency(d) - output_latency(d);
    for (int c = 0; c < CHANNELS; c++)
        for (int i = 0; d->buffers[1][c] && i < d->size; i++)
            encode(d->is.type, sample_at(d, 1, c, half, i), d->history[c][(looped + i) & (HISTORY - 1)]);

    d->ready_calls = 0;
    call_host(d, half);
    if (d->is.ready && d->ready_probed && d->ready_calls != 1) violation(d, "outputReady", "not called once in a switch");

    for (int i = 0; i < d->size; i++) {
        double frame[CHANNELS] = {0};
        for (int c = 0; c < d->is.outputs; c++) {
            if (d->buffers[0][c]) frame[c] = decode(d->is.type, sample_at(d, 0, c, half, i));
            d->history[c][(d->position + i) & (HISTORY - 1)] = frame[c];
        }
        fwrite(frame, sizeof *frame, d->is.outputs, d->played);
    }
    fflush(d->played);
    d->position += d->size;
}

static void notify(Driver *d, int selector, int value)
{
    if (!ask(d, SELECTOR_SUPPORTED, selector) || !ask(d, selector, value)) violation(d, "asioMessage", "a selector was refused");
}

static void obey(Driver *d, const char *name, long long value, int *halted)
{
    if (!strcmp(name, "reset")) notify(d, RESET_REQUEST, 0);
    else if (!strcmp(name, "size")) notify(d, BUFFER_SIZE_CHANGE, value);
    else if (!strcmp(name, "resync")) notify(d, RESYNC_REQUEST, 0);
    else if (!strcmp(name, "overload")) notify(d, OVERLOAD, 0);
    else if (!strcmp(name, "delay")) d->is.delay = value, notify(d, LATENCIES_CHANGED, 0);
    else if (!strcmp(name, "rate")) d->is.rate = value, tell_rate(d);
    else if (!strcmp(name, "rate_flag")) d->is.rate = value, d->time_flags = RATE_CHANGED;
    else if (!strcmp(name, "skip")) d->position += value * d->size;
    else if (!strcmp(name, "roll")) d->time_code = value, d->time_code_flags = TIME_CODE_VALID | TIME_CODE_RUNNING;
    else if (!strcmp(name, "park")) d->time_code = value, d->time_code_flags = TIME_CODE_VALID;
    else if (!strcmp(name, "halt")) *halted = 1;
    else violation(d, name, "no such command");
}

static void take_command(Driver *d, int *halted)
{
    char name[32];
    long long value = 0;
    FILE *file = open_file(d, "command", "rb");
    if (!file) return;
    int fields = fscanf(file, "%31s %lld", name, &value);
    fclose(file);
    if (fields < 2) return; /* still being written */
    obey(d, name, value, halted);
    open_file(d, "command", NULL);
}

/* A late switch is made up for and never skipped, so a busy machine loses no sample. */
static void *run_clock(void *driver)
{
    Driver *d = driver;
    int halted = 0;
    int64_t period = 1000000000LL * d->size / d->is.rate;
    for (int64_t due = now(); !d->stopping; due += period) {
        take_command(d, &halted);
        while (now() < due) usleep(1000);
        if (!halted) switch_buffers(d);
    }
    return NULL;
}
