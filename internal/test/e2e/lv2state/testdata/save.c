/* save SOURCE FOLDER NAME loads a state into its plugin, and has lilv save that as a host does. */
#include <lv2/atom/atom.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/options/options.h>
#include <lv2/parameters/parameters.h>
#include <lv2/state/state.h>
#include <string.h>

/* The tests need lilv's library only, not its header. */
void *lilv_world_new(void), *lilv_world_get_all_plugins(void *), *lilv_plugins_get_by_uri(void *, void *), *lilv_state_get_plugin_uri(void *);
void lilv_world_load_all(void *);
void *lilv_plugin_instantiate(void *, double, void *);
void *lilv_state_new_from_file(void *, void *, void *, char *);
void lilv_state_restore(void *, void *, void *, void *, uint32_t, void *);
void *lilv_state_new_from_instance(void *, void *, void *, char *, char *, char *, char *, void *, void *, uint32_t, void *);
int lilv_state_save(void *, void *, void *, void *, char *, char *, char *);

static char *uris[1000];
static float gain;

static LV2_URID map(void *handle, const char *uri) {
    LV2_URID id = 1;
    while (uris[id] && strcmp(uris[id], uri)) id++;
    if (!uris[id]) uris[id] = strdup(uri);
    return id;
}

static const char *unmap(void *handle, LV2_URID id) { return uris[id]; }

static void set_port(const char *symbol, void *handle, const void *value, uint32_t size, uint32_t type) { gain = *(const float *)value; }

static const void *get_port(const char *symbol, void *handle, uint32_t *size, uint32_t *type) {
    *size = sizeof gain;
    *type = map(NULL, LV2_ATOM__Float);
    return &gain;
}

int main(int argc, char **argv) {
    float rate = 48000;
    int32_t block = 256;
    LV2_Options_Option options[] = {
        {0, 0, map(NULL, LV2_PARAMETERS__sampleRate), 4, map(NULL, LV2_ATOM__Float), &rate},
        {0, 0, map(NULL, LV2_BUF_SIZE__minBlockLength), 4, map(NULL, LV2_ATOM__Int), &block},
        {0, 0, map(NULL, LV2_BUF_SIZE__maxBlockLength), 4, map(NULL, LV2_ATOM__Int), &block},
        {0},
    };
    LV2_URID_Map mapper = {NULL, map};
    LV2_URID_Unmap unmapper = {NULL, unmap};
    const LV2_Feature *features[] = {
        &(LV2_Feature){LV2_URID__map, &mapper}, &(LV2_Feature){LV2_URID__unmap, &unmapper}, &(LV2_Feature){LV2_OPTIONS__options, options}, NULL,
    };
    void *world = lilv_world_new();
    lilv_world_load_all(world);
    void *source = lilv_state_new_from_file(world, &mapper, NULL, argv[1]);
    void *plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), lilv_state_get_plugin_uri(source));
    void *instance = lilv_plugin_instantiate(plugin, rate, features);
    lilv_state_restore(source, instance, set_port, NULL, 0, features);
    void *state = lilv_state_new_from_instance(plugin, instance, &mapper, NULL, argv[2], argv[2], argv[2], get_port, NULL, LV2_STATE_IS_POD, features);
    return lilv_state_save(world, &mapper, &unmapper, state, NULL, argv[2], argv[3]);
}
