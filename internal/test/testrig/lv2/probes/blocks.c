/* blocks, blocks_fixed: out is in times gain, and length is the frames of each run over 1024.
 * The control outputs are the options that the host gave. */
#include "kit.h"

enum { IN, OUT, LENGTH, GAIN, RATE, MIN_BLOCK, MAX_BLOCK, NOMINAL_BLOCK, SEQUENCE_SIZE, SHORTEST, LONGEST };

typedef struct {
    Probe probe;
    uint32_t shortest, longest;
} Blocks;

static LV2_Handle instantiate(const LV2_Descriptor *d, double rate, const char *bundle, const LV2_Feature *const *features) {
    Probe *p = new_probe(sizeof(Blocks), d, rate, features);
    int found = 0;
    for (int i = 0; features[i]; i++) {
        const char *uri = features[i]->URI;
        found += !strcmp(uri, LV2_CORE__isLive) || !strcmp(uri, LV2_BUF_SIZE__boundedBlockLength);
        found += !strcmp(uri, LV2_BUF_SIZE__fixedBlockLength) || !strcmp(uri, LV2_BUF_SIZE__powerOf2BlockLength) ? 10 : 0;
    }
    REQUIRE(found == (p->fixed ? 22 : 2));
    REQUIRE(bundle[strlen(bundle) - 1] == '/');
    return p;
}

static void play(Probe *p, uint32_t frames) {
    Blocks *b = (Blocks *)p;
    float *in = SAMPLES(p, IN), *out = SAMPLES(p, OUT), *length = SAMPLES(p, LENGTH);
    REQUIRE(in != out && in != length && out != length);
    for (uint32_t i = 0; i < frames; i++) out[i] = in[i] * CONTROL(p, GAIN);
    fill(length, frames, frames / 1024.f);
    if (frames && (frames < b->shortest || !b->shortest)) b->shortest = frames;
    if (frames > b->longest) b->longest = frames;
    CONTROL(p, RATE) = p->rate;
    CONTROL(p, MIN_BLOCK) = p->min_block;
    CONTROL(p, MAX_BLOCK) = p->max_block;
    CONTROL(p, NOMINAL_BLOCK) = p->nominal_block;
    CONTROL(p, SEQUENCE_SIZE) = p->sequence_size;
    CONTROL(p, SHORTEST) = b->shortest;
    CONTROL(p, LONGEST) = b->longest;
}

EXPORT_PROBES(PROBE("blocks", NULL), PROBE("blocks_fixed", NULL))
