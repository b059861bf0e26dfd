/* Every PCM sample type, written apart from the host's converters so that each checks the other.
 * Bit 4 of a type means little-endian; the low four bits give its shape. */
enum { WHOLE16, WHOLE24, WHOLE32, REAL32, REAL64, RIGHT16 = 8, RIGHT18, RIGHT20, RIGHT24, SHAPE = 15, LITTLE = 16 };

static int sample_bytes(int type)
{
    int shape = type & SHAPE;
    return shape == WHOLE16 ? 2 : shape == WHOLE24 ? 3 : shape == REAL64 ? 8 : 4;
}

static double full_scale(int type)
{
    static const int bits[16] = {[WHOLE16] = 16, 24, 32, [RIGHT16] = 16, 18, 20, 24};
    return (double)(1ULL << bits[type & SHAPE]) / 2;
}

static int byte_shift(int type, int i) { return 8 * (type & LITTLE ? i : sample_bytes(type) - 1 - i); }

typedef union { uint64_t bits; float single; double twice; } Word;

static double decode(int type, const unsigned char *bytes)
{
    Word word = {0};
    for (int i = 0; i < sample_bytes(type); i++) word.bits |= (uint64_t)bytes[i] << byte_shift(type, i);
    if ((type & SHAPE) == REAL32) return word.single;
    if ((type & SHAPE) == REAL64) return word.twice;
    int spare = 64 - 8 * sample_bytes(type);
    return (double)((int64_t)(word.bits << spare) >> spare) / full_scale(type);
}

static void encode(int type, unsigned char *bytes, double value)
{
    Word word = {0};
    if ((type & SHAPE) == REAL32) word.single = (float)value;
    else if ((type & SHAPE) == REAL64) word.twice = value;
    else word.bits = (uint64_t)(int64_t)(value * full_scale(type));
    for (int i = 0; i < sample_bytes(type); i++) bytes[i] = (unsigned char)(word.bits >> byte_shift(type, i));
}
