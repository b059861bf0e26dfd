/* A synth for tests of the remote controls. It has a port for each kind of
   hint, and names that are markup or terminal commands. While keys are held it
   puts out Level, and its control outputs tell which notes it got. */
#include <dssi.h>
#include <stdlib.h>
#include <string.h>

enum { OUT, LEVEL, CUTOFF, DECAY, WAVE, SYNC, MARKUP, SLASHED, HELD, LAST_KEY, PORTS };

#define BOUNDED (LADSPA_HINT_BOUNDED_BELOW | LADSPA_HINT_BOUNDED_ABOVE)
#define INPUT (LADSPA_PORT_INPUT | LADSPA_PORT_CONTROL)
#define OUTPUT (LADSPA_PORT_OUTPUT | LADSPA_PORT_CONTROL)

static const char *const names[PORTS] = {
    "Out",  "Level", "Cutoff (Hz)", "Decay [s]", "Wave", "Sync", "<img src=x onerror=alert(1)>\033[2J",
    "A//B ../50%?", "Held", "Last key"};

static const LADSPA_PortDescriptor kinds[PORTS] = {
    LADSPA_PORT_OUTPUT | LADSPA_PORT_AUDIO, INPUT, INPUT, INPUT, INPUT, INPUT, INPUT, INPUT, OUTPUT, OUTPUT};

static const LADSPA_PortRangeHint hints[PORTS] = {
    [LEVEL] = {BOUNDED | LADSPA_HINT_DEFAULT_HIGH, -1, 1},
    [CUTOFF] = {BOUNDED | LADSPA_HINT_LOGARITHMIC | LADSPA_HINT_DEFAULT_MINIMUM, 10, 100000},
    [DECAY] = {BOUNDED | LADSPA_HINT_LOGARITHMIC | LADSPA_HINT_DEFAULT_0, 0, 10},
    [WAVE] = {BOUNDED | LADSPA_HINT_INTEGER | LADSPA_HINT_DEFAULT_0, 0, 4},
    [SYNC] = {LADSPA_HINT_TOGGLED | LADSPA_HINT_DEFAULT_0, 0, 0},
    [MARKUP] = {BOUNDED | LADSPA_HINT_DEFAULT_0, 0, 1},
    [SLASHED] = {BOUNDED | LADSPA_HINT_DEFAULT_0, 0, 1},
    [HELD] = {BOUNDED, 0, 16},
    [LAST_KEY] = {BOUNDED, 0, 127},
};

static const DSSI_Program_Descriptor programs[] = {{0, 0, "Plain"}, {0, 3, "Bright"}, {1, 2, "<b>Bold</b>\033[1m"}};

typedef struct {
    LADSPA_Data *port[PORTS];
    char held[128];
    int last_key;
} Panel;

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate) {
    (void)descriptor, (void)rate;
    return calloc(1, sizeof(Panel));
}

static void connect_port(LADSPA_Handle panel, unsigned long port, LADSPA_Data *data) {
    ((Panel *)panel)->port[port] = data;
}

static char *configure(LADSPA_Handle panel, const char *key, const char *value) {
    (void)panel;
    return strcmp(key, "echo") == 0 ? strdup(value) : NULL;
}

static const DSSI_Program_Descriptor *get_program(LADSPA_Handle panel, unsigned long index) {
    (void)panel;
    return index < sizeof programs / sizeof *programs ? &programs[index] : NULL;
}

static void select_program(LADSPA_Handle panel, unsigned long bank, unsigned long program) {
    (void)bank;
    *((Panel *)panel)->port[WAVE] = program;
}

static void run_synth(LADSPA_Handle handle, unsigned long frames, snd_seq_event_t *events, unsigned long count) {
    Panel *panel = handle;
    for (snd_seq_event_t *event = events; event < events + count; event++) {
        if (event->type == SND_SEQ_EVENT_NOTEON) panel->held[panel->last_key = event->data.note.note] = 1;
        if (event->type == SND_SEQ_EVENT_NOTEOFF) panel->held[event->data.note.note] = 0;
    }
    int held = 0;
    for (int key = 0; key < 128; key++) held += panel->held[key];
    *panel->port[HELD] = held;
    *panel->port[LAST_KEY] = panel->last_key;
    for (unsigned long i = 0; i < frames; i++) panel->port[OUT][i] = held ? *panel->port[LEVEL] : 0;
}

static const LADSPA_Descriptor ladspa = {
    .UniqueID = 1, .Label = "panel", .Name = "<i>Panel</i>\033]0;title\007", .Maker = "dssihost", .Copyright = "None",
    .PortCount = PORTS, .PortDescriptors = kinds, .PortNames = names, .PortRangeHints = hints,
    .instantiate = instantiate, .connect_port = connect_port, .cleanup = free};

static const DSSI_Descriptor dssi = {
    .DSSI_API_Version = 1, .LADSPA_Plugin = &ladspa, .configure = configure,
    .get_program = get_program, .select_program = select_program, .run_synth = run_synth};

const DSSI_Descriptor *dssi_descriptor(unsigned long index) { return index == 0 ? &dssi : NULL; }
