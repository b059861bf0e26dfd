/* What kind of device the driver pretends to be: each setting and its default. */
#define SETTINGS(X)                                                                      \
    X(type, 18)       /* the ASIO sample type */                                         \
    X(inputs, 4)                                                                         \
    X(outputs, 4)                                                                        \
    X(rate, 48000)    /* 0: no clock */                                                  \
    X(clock, 0)       /* 1: an outside clock, whose rate cannot be set */                \
    X(least, 64)                                                                         \
    X(most, 2048)                                                                        \
    X(preferred, 256)                                                                    \
    X(granularity, -1)                                                                   \
    X(fixed, 0)       /* 1: takes only the preferred size, whatever it offers */         \
    X(delay, 0)       /* more input latency */                                           \
    X(time_info, 1)   /* 0: only the old bufferSwitch */                                 \
    X(time_code, 0)                                                                      \
    X(ready, 1)       /* wants outputReady */                                            \
    X(overloads, 1)   /* reports them itself */                                          \
    X(monitor, 0)                                                                        \
    X(panel, 1)       /* 0: none; 2: modal; 3: a window that is not modal */             \
    X(eager, 0)       /* the first switch comes inside start */                          \
    X(dsd, 0)         /* 1: in DSD mode; 2: and cannot leave it; 3: and does not say so */

typedef struct {
#define FIELD(name, standard) int name;
    SETTINGS(FIELD)
    char fail[32];  /* the method that fails */
    char crash[32]; /* the method that crashes */
} Settings;

static Settings read_settings(FILE *file)
{
#define DEFAULT(name, standard) .name = standard,
    Settings is = {SETTINGS(DEFAULT)};
    char key[32], value[32];
    while (file && fscanf(file, "%31s %31s", key, value) == 2) {
#define PARSE(name, standard) if (!strcmp(key, #name)) is.name = atoi(value);
        SETTINGS(PARSE)
        if (!strcmp(key, "fail")) strcpy(is.fail, value);
        if (!strcmp(key, "crash")) strcpy(is.crash, value);
    }
    if (file) fclose(file);
    return is;
}
