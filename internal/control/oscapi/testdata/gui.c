/* A DSSI GUI without a window, on liblo. It appends its process id, its
   arguments and each path that it hears to the file $GUI_LOG. $GUI_MODE makes
   it "deaf" to /quit and SIGTERM, "shy" until SIGUSR1, "broken", or "playing"
   a note that it never ends. */
#include <lo/lo.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static FILE *log_file;

static int mode_is(const char *mode) { return getenv("GUI_MODE") && strcmp(getenv("GUI_MODE"), mode) == 0; }

static int hear(const char *path, const char *types, lo_arg **argv, int argc, lo_message message, void *data) {
    (void)types, (void)argv, (void)argc, (void)message, (void)data;
    fprintf(log_file, "%s\n", path);
    if (strcmp(path, "/gui/quit") == 0 && !mode_is("deaf")) exit(0);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 5 || mode_is("broken")) return 3;
    if (mode_is("deaf")) signal(SIGTERM, SIG_IGN);
    sigset_t go;
    sigemptyset(&go);
    sigaddset(&go, SIGUSR1);
    sigprocmask(SIG_BLOCK, &go, NULL);

    log_file = fopen(getenv("GUI_LOG"), "a");
    setlinebuf(log_file);
    fprintf(log_file, "pid %d|%s|%s|%s|%s\n", getpid(), argv[1], argv[2], argv[3], argv[4]);
    int signal_number;
    if (mode_is("shy")) sigwait(&go, &signal_number);

    lo_server server = lo_server_new(NULL, NULL);
    lo_server_add_method(server, NULL, NULL, hear, NULL);
    char path[512], url[512];
    snprintf(path, sizeof path, "%s/update", lo_url_get_path(argv[1]));
    snprintf(url, sizeof url, "%sgui", lo_server_get_url(server));
    lo_address host = lo_address_new_from_url(argv[1]);
    lo_send(host, path, "s", url);
    snprintf(path, sizeof path, "%s/midi", lo_url_get_path(argv[1]));
    uint8_t note[4] = {0, 0x90, 60, 100};
    if (mode_is("playing")) lo_send(host, path, "m", note);
    for (;;) lo_server_recv(server);
}
