/* Stands in for winmm.dll, since Wine has MIDI only over a real ALSA sequencer.
 *
 * Its MIDI inputs are the lines of a file named "plugged" in the folder FAKE_MIDI.
 * The bytes of a file named "send0" there arrive on the first, and the file is
 * removed. A SysEx that the file's end cuts short comes back as an error. Like the
 * real one it lets one program at a time open an input, for which time there is a
 * file "open0", and it ends the process when the API is misused.
 */
#define _WINMM_
#include <windows.h>

#include <stdio.h>

#define API __declspec(dllexport)
#define REQUIRE(holds) ((holds) ? (void)0 : (fprintf(stderr, "WinMM was misused: %s\n", #holds), abort()))

enum { QUEUE = 64 };

typedef struct {
    UINT id;
    void (*callback)(HMIDIIN, UINT, DWORD_PTR, DWORD_PTR, DWORD_PTR);
    DWORD_PTR instance;
    HANDLE claim, thread;
    volatile LONG stopping, added, taken;
    MIDIHDR *volatile buffers[QUEUE];
} Input;

static __thread int in_callback;

static const char *path(char *room, const char *format, UINT id) {
    const char *folder = getenv("FAKE_MIDI");
    int size = snprintf(room, MAX_PATH, "%s\\", folder ? folder : "C:\\nowhere");
    snprintf(room + size, MAX_PATH - size, format, id);
    return room;
}
#define PATH(format, id) path((char[MAX_PATH]){0}, format, id)

static void deliver(Input *in, UINT kind, DWORD_PTR parameter) {
    in_callback = 1;
    in->callback((HMIDIIN)in, kind, in->instance, parameter, 0);
    in_callback = 0;
}

static void give_back(Input *in, UINT kind) {
    MIDIHDR *header = in->buffers[in->taken++ % QUEUE];
    header->dwFlags = MHDR_PREPARED | MHDR_DONE;
    deliver(in, kind, (DWORD_PTR)header);
}

static void play_sysex(Input *in, FILE *file) {
    for (int byte = 0xf0;; byte = getc(file)) {
        while (in->taken == in->added && !in->stopping) Sleep(1);
        if (in->stopping) return;
        if (byte == EOF) return give_back(in, MIM_LONGERROR);
        MIDIHDR *header = in->buffers[in->taken % QUEUE];
        header->lpData[header->dwBytesRecorded++] = byte;
        if (byte == 0xf7 || header->dwBytesRecorded == header->dwBufferLength) give_back(in, MIM_LONGDATA);
        if (byte == 0xf7) return;
    }
}

static DWORD WINAPI listen_for_files(void *input) {
    for (Input *in = input; !in->stopping; Sleep(2)) {
        FILE *file = fopen(PATH("send%u", in->id), "rb");
        if (!file) continue;
        for (int status; (status = getc(file)) != EOF;) {
            if (status == 0xf0) {
                play_sysex(in, file);
                continue;
            }
            int first = getc(file), second = getc(file);
            deliver(in, MIM_DATA, status | first << 8 | second << 16);
        }
        fclose(file);
        DeleteFileA(PATH("send%u", in->id));
    }
    return 0;
}

/* read_names reads at most so many, leaves the last in name, and returns their number. */
static UINT read_names(UINT most, char name[32]) {
    UINT count = 0;
    FILE *file = fopen(PATH("plugged", 0), "rb");
    while (file && count < most && fscanf(file, " %31[^\n]", name) == 1) count++;
    if (file) fclose(file);
    return count;
}

API UINT WINAPI midiInGetNumDevs(void) { return read_names(UINT_MAX, (char[32]){0}); }

API MMRESULT WINAPI midiInGetDevCapsW(UINT_PTR id, MIDIINCAPSW *caps, UINT size) {
    char name[32];
    REQUIRE(size == sizeof *caps);
    if (read_names(id + 1, name) != id + 1) return MMSYSERR_BADDEVICEID;
    MultiByteToWideChar(CP_UTF8, 0, name, -1, caps->szPname, MAXPNAMELEN);
    return 0;
}

API MMRESULT WINAPI midiInOpen(HMIDIIN *handle, UINT id, DWORD_PTR function, DWORD_PTR data, DWORD flags) {
    REQUIRE(flags == CALLBACK_FUNCTION);
    HANDLE claim = CreateFileA(PATH("open%u", id), GENERIC_WRITE, 0, NULL, OPEN_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, NULL);
    if (claim == INVALID_HANDLE_VALUE) return MMSYSERR_ALLOCATED;
    Input *in = malloc(sizeof *in);
    *in = (Input){id, (void *)function, data, claim};
    *handle = (HMIDIIN)in;
    deliver(in, MIM_OPEN, 0);
    return 0;
}

API MMRESULT WINAPI midiInPrepareHeader(HMIDIIN handle, MIDIHDR *header, UINT size) {
    REQUIRE(handle && size == sizeof *header && header->dwFlags == 0);
    header->dwFlags = MHDR_PREPARED;
    return 0;
}

API MMRESULT WINAPI midiInAddBuffer(HMIDIIN handle, MIDIHDR *header, UINT size) {
    Input *in = (Input *)handle;
    REQUIRE(!in_callback && (header->dwFlags & (MHDR_PREPARED | MHDR_INQUEUE)) == MHDR_PREPARED);
    header->dwFlags = MHDR_PREPARED | MHDR_INQUEUE, header->dwBytesRecorded = 0;
    in->buffers[in->added % QUEUE] = header;
    in->added++;
    return 0;
}

API MMRESULT WINAPI midiInStart(HMIDIIN handle) {
    ((Input *)handle)->thread = CreateThread(NULL, 0, listen_for_files, handle, 0, NULL);
    return 0;
}

API MMRESULT WINAPI midiInReset(HMIDIIN handle) {
    Input *in = (Input *)handle;
    in->stopping = 1;
    WaitForSingleObject(in->thread, INFINITE);
    CloseHandle(in->thread);
    while (in->taken != in->added) give_back(in, MIM_LONGDATA);
    return 0;
}

API MMRESULT WINAPI midiInUnprepareHeader(HMIDIIN handle, MIDIHDR *header, UINT size) {
    REQUIRE(!(header->dwFlags & MHDR_INQUEUE));
    header->dwFlags = 0;
    return 0;
}

API MMRESULT WINAPI midiInClose(HMIDIIN handle) {
    Input *in = (Input *)handle;
    REQUIRE(in->taken == in->added);
    deliver(in, MIM_CLOSE, 0);
    CloseHandle(in->claim);
    free(in);
    return 0;
}

/* The Go runtime calls these. */
API MMRESULT WINAPI timeBeginPeriod(UINT period) { return 0; }
API MMRESULT WINAPI timeEndPeriod(UINT period) { return 0; }
