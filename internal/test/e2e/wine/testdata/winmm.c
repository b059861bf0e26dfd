/* Stands in for winmm.dll, since Wine has MIDI only over a real ALSA sequencer.
 *
 * It has one MIDI input, which is plugged in while the folder FAKE_MIDI holds a
 * file named "plugged". The bytes of a file named "send" there arrive on it, and
 * the file is removed. Like the real one it lets one program at a time open the
 * input, and it ends the process when the API is misused.
 */
#define _WINMM_
#include <windows.h>

#include <stdio.h>

#define API __declspec(dllexport)
#define REQUIRE(holds) ((holds) ? (void)0 : (fprintf(stderr, "WinMM was misused: %s\n", #holds), abort()))

enum { QUEUE = 64 };

static void (*callback)(HMIDIIN, UINT, DWORD_PTR, DWORD_PTR, DWORD_PTR);
static DWORD_PTR instance;
static HANDLE claim, thread;
static volatile LONG stopping, added, taken;
static MIDIHDR *volatile buffers[QUEUE];
static __thread int in_callback;

static const char *path(char *room, const char *name) {
    const char *folder = getenv("FAKE_MIDI");
    snprintf(room, MAX_PATH, "%s\\%s", folder ? folder : "C:\\nowhere", name);
    return room;
}
#define PATH(name) path((char[MAX_PATH]){0}, name)

static void deliver(UINT kind, DWORD_PTR parameter) {
    in_callback = 1;
    callback(claim, kind, instance, parameter, 0);
    in_callback = 0;
}

static void give_back(void) {
    MIDIHDR *header = buffers[taken++ % QUEUE];
    header->dwFlags = MHDR_PREPARED | MHDR_DONE;
    deliver(MIM_LONGDATA, (DWORD_PTR)header);
}

static void play_sysex(FILE *file) {
    for (int byte = 0xf0; byte != EOF; byte = getc(file)) {
        while (taken == added && !stopping) Sleep(1);
        if (stopping) return;
        MIDIHDR *header = buffers[taken % QUEUE];
        header->lpData[header->dwBytesRecorded++] = byte;
        if (byte == 0xf7 || header->dwBytesRecorded == header->dwBufferLength) give_back();
        if (byte == 0xf7) return;
    }
}

static DWORD WINAPI listen_for_files(void *unused) {
    for (; !stopping; Sleep(2)) {
        FILE *file = fopen(PATH("send"), "rb");
        if (!file) continue;
        for (int status; (status = getc(file)) != EOF;) {
            if (status == 0xf0) {
                play_sysex(file);
                continue;
            }
            int first = getc(file), second = getc(file);
            deliver(MIM_DATA, status | first << 8 | second << 16);
        }
        fclose(file);
        DeleteFileA(PATH("send"));
    }
    return 0;
}

API UINT WINAPI midiInGetNumDevs(void) { return GetFileAttributesA(PATH("plugged")) != INVALID_FILE_ATTRIBUTES; }

API MMRESULT WINAPI midiInGetDevCapsW(UINT_PTR id, MIDIINCAPSW *caps, UINT size) {
    REQUIRE(id == 0 && size == sizeof *caps);
    wcscpy(caps->szPname, L"Keystation 49");
    return 0;
}

API MMRESULT WINAPI midiInOpen(HMIDIIN *handle, UINT id, DWORD_PTR function, DWORD_PTR data, DWORD flags) {
    REQUIRE(id == 0 && flags == CALLBACK_FUNCTION && !claim);
    HANDLE file = CreateFileA(PATH("claim"), GENERIC_WRITE, 0, NULL, OPEN_ALWAYS, 0, NULL);
    if (file == INVALID_HANDLE_VALUE) return MMSYSERR_ALLOCATED;
    *handle = claim = file, callback = (void *)function, instance = data;
    deliver(MIM_OPEN, 0);
    return 0;
}

API MMRESULT WINAPI midiInPrepareHeader(HMIDIIN handle, MIDIHDR *header, UINT size) {
    REQUIRE(handle == claim && size == sizeof *header && header->dwFlags == 0);
    header->dwFlags = MHDR_PREPARED;
    return 0;
}

API MMRESULT WINAPI midiInAddBuffer(HMIDIIN handle, MIDIHDR *header, UINT size) {
    REQUIRE(handle == claim && !in_callback && (header->dwFlags & (MHDR_PREPARED | MHDR_INQUEUE)) == MHDR_PREPARED);
    header->dwFlags = MHDR_PREPARED | MHDR_INQUEUE, header->dwBytesRecorded = 0;
    buffers[added % QUEUE] = header;
    added++;
    return 0;
}

API MMRESULT WINAPI midiInStart(HMIDIIN handle) {
    stopping = 0;
    thread = CreateThread(NULL, 0, listen_for_files, NULL, 0, NULL);
    return 0;
}

API MMRESULT WINAPI midiInReset(HMIDIIN handle) {
    stopping = 1;
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    while (taken != added) give_back();
    return 0;
}

API MMRESULT WINAPI midiInUnprepareHeader(HMIDIIN handle, MIDIHDR *header, UINT size) {
    REQUIRE(!(header->dwFlags & MHDR_INQUEUE));
    header->dwFlags = 0;
    return 0;
}

API MMRESULT WINAPI midiInClose(HMIDIIN handle) {
    REQUIRE(handle == claim && taken == added);
    deliver(MIM_CLOSE, 0);
    CloseHandle(claim);
    claim = NULL;
    return 0;
}

/* The Go runtime calls these. */
API MMRESULT WINAPI timeBeginPeriod(UINT period) { return 0; }
API MMRESULT WINAPI timeEndPeriod(UINT period) { return 0; }
