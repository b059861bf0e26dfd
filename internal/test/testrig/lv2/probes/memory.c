/* memory: an instrument with state of its own. Each key, urn:dssihost:probe:memory#NAME, holds a
 * number in another type, and the control output NAME shows it. out is gain times their sum over 128.
 *
 * MIDI controllers 20 to 29 set int, long, float, double, bool, string, chunk, vector, urid and
 * made, in that order. made is kept in a file that save writes through makePath. sample is the
 * number in a text file of the user's, or -1 if that cannot be read. chunk is not marked portable.
 *
 * The first six and sample are parameters too. The default state has int 1, and a sample of 2.
 * The preset Warm has gain 0.5, int 10 and float 20; Cold has gain 2, int 30 and a sample of 40. */
#include "kit.h"

#include <lv2/patch/patch.h>

enum { CONTROL_IN, OUT, GAIN, FIRST_KEY };
enum { INT, LONG, FLOAT, DOUBLE, BOOL, STRING, CHUNK, VECTOR, URID, MADE, SAMPLE, KEYS };
enum { FIRST_CONTROLLER = 20, CHUNK_SIZE = 300 };

static const char *const keys[KEYS][2] = {
    {"int", LV2_ATOM__Int},   {"long", LV2_ATOM__Long},     {"float", LV2_ATOM__Float}, {"double", LV2_ATOM__Double},
    {"bool", LV2_ATOM__Bool}, {"string", LV2_ATOM__String}, {"chunk", LV2_ATOM__Chunk}, {"vector", LV2_ATOM__Vector},
    {"urid", LV2_ATOM__URID}, {"made", LV2_ATOM__Path},     {"sample", LV2_ATOM__Path},
};

typedef union {
    int32_t i32;
    int64_t i64;
    float f32;
    double f64;
    char text[4096];
    struct {
        LV2_Atom_Vector_Body body;
        int32_t items[3];
    } vector;
} Value;

typedef struct {
    Probe probe;
    LV2_URID_Unmap *unmap;
    LV2_URID key[KEYS], type[KEYS], object, set, property, value;
    _Atomic float number[KEYS];
    char sample[4096];
} Memory;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Memory *m = new_probe(sizeof *m, d, rate, features);
    m->unmap = lv2_features_data(features, LV2_URID__unmap);
    for (int k = 0; k < KEYS; k++) {
        char uri[64];
        snprintf(uri, sizeof uri, PREFIX "memory#%s", keys[k][0]);
        m->key[k] = urid(m, uri);
        m->type[k] = urid(m, keys[k][1]);
    }
    m->object = urid(m, LV2_ATOM__Object);
    m->set = urid(m, LV2_PATCH__Set);
    m->property = urid(m, LV2_PATCH__property);
    m->value = urid(m, LV2_PATCH__value);
    return m;
}

static float number_in_file(const char *path) {
    float number = -1;
    FILE *file = fopen(path, "r");
    if (!file) return number;
    if (fscanf(file, "%f", &number) != 1) number = -1;
    fclose(file);
    return number;
}

static float decode(Memory *m, int k, uint32_t type, size_t size, const void *body) {
    const Value *v = body;
    REQUIRE(type == m->type[k]);
    switch (k) {
    case LONG: return v->i64;
    case FLOAT: return v->f32;
    case DOUBLE: return v->f64;
    case STRING: return REQUIRE(size > 0 && v->text[size - 1] == 0), atof(v->text);
    case CHUNK:
        REQUIRE(size == CHUNK_SIZE);
        for (int i = 0; i < CHUNK_SIZE; i++) REQUIRE(v->text[i] == (char)(v->text[0] + i));
        return v->text[0];
    case VECTOR: return REQUIRE(size == sizeof v->vector && v->vector.body.child_type == m->type[INT]), v->vector.items[2];
    case URID: return atof(strchr(m->unmap->unmap(m->unmap->handle, v->i32), '#') + 1);
    case SAMPLE: snprintf(m->sample, sizeof m->sample, "%s", v->text); /* and on */
    case MADE: return number_in_file(v->text);
    }
    return v->i32;
}

/* Returns the size. Paths are left to save. */
static size_t encode(Memory *m, int k, Value *v) {
    float number = m->number[k];
    switch (k) {
    case LONG: return v->i64 = number, 8;
    case FLOAT: return v->f32 = number, 4;
    case DOUBLE: return v->f64 = number, 8;
    case STRING: return 1 + sprintf(v->text, "%g \"quoted\" \\ \xc3\xa9\nsecond line", number);
    case CHUNK:
        for (int i = 0; i < CHUNK_SIZE; i++) v->text[i] = (int)number + i;
        return CHUNK_SIZE;
    case VECTOR: return *v = (Value){.vector = {{4, m->type[INT]}, {-1, 0, number}}}, sizeof v->vector;
    case URID: return sprintf(v->text, PREFIX "number#%g", number), v->i32 = urid(m, v->text), 4;
    }
    return v->i32 = number, 4;
}

static void take_message(Memory *m, const LV2_Atom_Object *message) {
    const LV2_Atom *property = NULL, *value = NULL;
    if (message->atom.type != m->object || message->body.otype != m->set) return;
    lv2_atom_object_get(message, m->property, &property, m->value, &value, 0);
    REQUIRE(property && property->type == m->type[URID] && value);
    for (int k = 0; k < KEYS; k++)
        if (m->key[k] == ((const LV2_Atom_URID *)property)->body) m->number[k] = decode(m, k, value->type, value->size, value + 1);
}

static void play(Probe *p, uint32_t frames) {
    Memory *m = (Memory *)p;
    LV2_ATOM_SEQUENCE_FOREACH(EVENTS(p, CONTROL_IN), event) {
        const uint8_t *midi = midi_of(p, event, frames);
        int k = midi && midi[0] >> 4 == 0xb ? midi[1] - FIRST_CONTROLLER : -1;
        if (k >= 0 && k <= MADE) m->number[k] = k == BOOL ? midi[2] > 0 : midi[2];
        take_message(m, (const LV2_Atom_Object *)&event->body);
    }
    float sum = 0;
    for (int k = 0; k < KEYS; k++) sum += CONTROL(p, FIRST_KEY + k) = m->number[k];
    fill(SAMPLES(p, OUT), frames, CONTROL(p, GAIN) * sum / 128);
}

static void free_path(const LV2_Feature *const *features, char *path) {
    LV2_State_Free_Path *feature = lv2_features_data(features, LV2_STATE__freePath);
    if (feature) feature->free_path(feature->handle, path);
    else free(path);
}

static size_t encode_path(const LV2_Feature *const *features, const char *path, Value *v) {
    LV2_State_Map_Path *paths = lv2_features_data(features, LV2_STATE__mapPath);
    REQUIRE(paths);
    char *abstract = paths->abstract_path(paths->handle, path);
    size_t size = 1 + snprintf(v->text, sizeof v->text, "%s", abstract);
    free_path(features, abstract);
    return size;
}

static size_t write_made(Memory *m, const LV2_Feature *const *features, Value *v) {
    LV2_State_Make_Path *maker = lv2_features_data(features, LV2_STATE__makePath);
    REQUIRE(maker);
    char *path = maker->path(maker->handle, "takes/made.txt");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (!file) return 0; /* the disk may be full */
    fprintf(file, "%g\n", m->number[MADE]);
    fclose(file);
    size_t size = encode_path(features, path, v);
    free_path(features, path);
    return size;
}

static LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store, LV2_State_Handle state, uint32_t flags, const LV2_Feature *const *features) {
    Memory *m = handle;
    for (int k = 0; k < KEYS; k++) {
        if ((k == MADE && !m->number[k]) || (k == SAMPLE && !*m->sample)) continue;
        Value v;
        size_t size = k == MADE ? write_made(m, features, &v) : k == SAMPLE ? encode_path(features, m->sample, &v) : encode(m, k, &v);
        if (!size) return LV2_STATE_ERR_UNKNOWN;
        REQUIRE(store(state, m->key[k], &v, size, m->type[k], LV2_STATE_IS_POD | (k == CHUNK ? 0 : LV2_STATE_IS_PORTABLE)) == LV2_STATE_SUCCESS);
    }
    return LV2_STATE_SUCCESS;
}

/* A key that the state lacks keeps its value. */
static LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, uint32_t flags, const LV2_Feature *const *features) {
    Memory *m = handle;
    LV2_State_Map_Path *paths = lv2_features_data(features, LV2_STATE__mapPath);
    REQUIRE(!m->probe.running);
    for (int k = 0; k < KEYS; k++) {
        size_t size;
        uint32_t type;
        const void *body = retrieve(state, m->key[k], &size, &type, &flags);
        if (!body) continue;
        char *path = k >= MADE && paths ? paths->absolute_path(paths->handle, body) : NULL;
        m->number[k] = decode(m, k, type, size, path ? path : body);
        if (path) free_path(features, path);
    }
    return LV2_STATE_SUCCESS;
}

static const void *extension_data(const char *uri) {
    static const LV2_State_Interface state = {save, restore};
    return strcmp(uri, LV2_STATE__interface) ? NULL : &state;
}

EXPORT_PROBES(PROBE("memory", extension_data))
