/* ASIO's numbers and layouts, as the test driver needs them. */
enum { OK = 0, SUCCESS = 0x3f4847a0, NOT_PRESENT = -1000, MALFUNCTION, INVALID_PARAMETER, INVALID_MODE, NO_CLOCK = -995 };
enum { NO_INTERFACE = (int32_t)0x80004002, DSD_LSB1 = 32 };

enum {
    SELECTOR_SUPPORTED = 1, ENGINE_VERSION, RESET_REQUEST, BUFFER_SIZE_CHANGE, RESYNC_REQUEST, LATENCIES_CHANGED,
    SUPPORTS_TIME_INFO, SUPPORTS_TIME_CODE, OVERLOAD = 15,
};

enum {
    ENABLE_TIME_CODE = 1, DISABLE_TIME_CODE, SET_INPUT_MONITOR, CAN_INPUT_MONITOR = 9, CAN_TIME_INFO, CAN_TIME_CODE,
    SET_IO_FORMAT = 0x23111961, GET_IO_FORMAT = 0x23111983, CAN_DO_IO_FORMAT = 0x23112004,
    CAN_REPORT_OVERLOAD = 0x24042012, GET_INTERNAL_BUFFERS = 0x25042012,
};

enum { TIME_VALID = 1 | 2 | 4, RATE_CHANGED = 16, TIME_CODE_VALID = 1, TIME_CODE_RUNNING = 2 };

#pragma pack(push, 4)
typedef struct { uint32_t high, low; } Wide;
typedef struct { int32_t index, channel, group, is_current; char name[32]; } ClockSource;
typedef struct { int32_t channel, is_input, is_active, group, type; char name[32]; } ChannelInfo;
typedef struct { int32_t is_input, channel; void *halves[2]; } BufferInfo;

typedef struct {
    int32_t reserved[4];
    struct { double speed; Wide system_time, position; double rate; uint32_t flags; char reserved[12]; } info;
    struct { double speed; Wide samples; uint32_t flags; char reserved[64]; } code;
} Time;

typedef struct {
    void (*buffer_switch)(int32_t half, int32_t direct);
    /* The host has these two in assembly, so they are called as on Windows everywhere. */
    __attribute__((ms_abi)) void (*rate_changed)(double rate);
    __attribute__((ms_abi)) int32_t (*message)(int32_t selector, int32_t value, void *message, double *option);
    Time *(*buffer_switch_time_info)(Time *time, int32_t half, int32_t direct);
} Callbacks;
#pragma pack(pop)

static Wide wide(int64_t value) { return (Wide){(uint32_t)(value >> 32), (uint32_t)value}; }
