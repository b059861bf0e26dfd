/* A liblo peer. It prints its port. When a message for /sample arrives, it checks
 * each argument as liblo decoded it, and answers with a nested bundle that liblo
 * encoded from the same values. A message for /echo comes back as it is. */
#include <assert.h>
#include <lo/lo.h>
#include <stdio.h>
#include <string.h>

#define TYPES "ihfdsSbcmtTFNI"

static lo_server server;
static uint8_t note[4] = {0, 0x90, 60, 100};
static const lo_timetag moment = {3, 4};

static int sample(const char *path, const char *types, lo_arg **v, int count, lo_message in, void *user)
{
    assert(!strcmp(types, TYPES));
    assert(v[0]->i == -2 && v[1]->h == -(1LL << 40) && v[2]->f == 0.5f && v[3]->d == 1e300);
    assert(!strcmp(&v[4]->s, "four") && !strcmp(&v[5]->S, ""));
    assert(v[6]->blob.size == 5 && !memcmp(&v[6]->blob.data, "a\0b\0c", 5));
    assert(v[7]->c == 'x' && !memcmp(v[8]->m, note, 4) && v[9]->t.sec == 3 && v[9]->t.frac == 4);

    lo_message out = lo_message_new();
    lo_message_add(out, TYPES, -2, (int64_t)-(1LL << 40), 0.5, 1e300, "four", "", lo_blob_new(5, "a\0b\0c"), 'x', note, moment);
    lo_bundle inner = lo_bundle_new(moment), outer = lo_bundle_new(LO_TT_IMMEDIATE);
    lo_bundle_add_message(inner, "/sample", out);
    lo_bundle_add_bundle(outer, inner);
    lo_bundle_add_message(outer, "/end", lo_message_new());
    lo_send_bundle_from(lo_message_get_source(in), server, outer);
    return 0;
}

static int echo(const char *path, const char *types, lo_arg **v, int count, lo_message in, void *user)
{
    lo_send_from(lo_message_get_source(in), server, LO_TT_IMMEDIATE, path, "s", &v[0]->s);
    return 0;
}

int main(void)
{
    server = lo_server_new(NULL, NULL);
    lo_server_add_method(server, "/sample", NULL, sample, NULL);
    lo_server_add_method(server, "/echo", "s", echo, NULL);
    printf("%d\n", lo_server_get_port(server));
    fflush(stdout);
    for (;;)
        lo_server_recv(server);
}
