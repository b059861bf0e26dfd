package release

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// remote acts on a daemon in every way that a program can, and keeps what comes back.
type remote struct {
	daemon *testrig.Daemon
	env    testrig.Env
	folder string // the session's
	client *testrig.OSCClient
	stream testrig.Output // all of /events so far

	answer       []string // to the last request or ctl command
	answerTypes  []string // of every request
	heardBefore  int      // OSC messages that came before this step
	eventsBefore int
}

func startRemote(t *testing.T) *remote {
	t.Helper()
	path := testrig.WriteFile(t, sessionName, readFile(t, "testdata/scripted.yaml"))
	folder, err := filepath.EvalSymlinks(filepath.Dir(path))
	testrig.Must(t, err)
	r := &remote{folder: folder, env: slices.Concat(testrig.StartDisplay(t).Env, testrig.NewLV2(t, "eg-amp.lv2").Env, testrig.Env{"DSSIHOST_RUNTIME_DIR=" + t.TempDir()})}
	r.daemon = r.env.StartDaemon(t, filepath.Join(folder, sessionName))
	r.client = testrig.DialOSC(t, r.daemon.OSC)
	events := r.open(t, http.MethodGet, "/api/v1/events?meters=true", "")
	go io.Copy(&r.stream, events.Body) //nolint:errcheck // it ends with the test
	return r
}

// forget drops what has come back so far, so that a step sees only its own effects.
func (r *remote) forget() {
	r.answer, r.heardBefore, r.eventsBefore = nil, len(r.client.Heard()), len(r.events())
}

// open sends a request. The answer's body lasts as long as the test.
func (r *remote) open(t *testing.T, method, path, body string) *http.Response {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, strings.TrimSuffix(r.daemon.HTTP, "/")+path, strings.NewReader(body))
	testrig.Must(t, err)
	response, err := (&http.Client{Timeout: 10 * testrig.Timeout}).Do(request)
	testrig.Must(t, err)
	return response
}

// act does one line of a script.
func (r *remote) act(t *testing.T, action string) {
	t.Helper()
	switch kind, rest, _ := strings.Cut(action, " "); kind {
	case "osc":
		r.client.SendPacket(t, parseMessage(t, strings.ReplaceAll(rest, "$CLIENT", r.client.URL())))
	case "http":
		r.request(t, rest)
	case "ctl":
		result := r.env.Run(t, strings.Fields(action+" --json")...)
		if result.Code != 0 {
			t.Fatalf("%s: %+v", action, result)
		}
		r.answer = valueLines(jsonFields(t, result.Stdout))
	case "edit":
		path := filepath.Join(r.folder, sessionName)
		old, replacement, _ := strings.Cut(rest, " => ")
		testrig.Must(t, os.WriteFile(path, []byte(strings.Replace(readFile(t, path), old, replacement, 1)), 0o644))
	default:
		t.Fatalf("%q is no action", action)
	}
}

// request takes METHOD PATH STATUS [BODY].
func (r *remote) request(t *testing.T, line string) {
	t.Helper()
	words := strings.SplitN(line+" ", " ", 4)
	method, path, status, body := words[0], words[1], words[2], strings.TrimSpace(words[3])
	response := r.open(t, method, path, body)
	text, err := io.ReadAll(response.Body)
	testrig.Must(t, err)
	if !strings.HasPrefix(response.Status, status) {
		t.Fatalf("%s was answered with %s: %s", line, response.Status, text)
	}
	prefix := strings.Join(words[:3], " ")
	mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	r.answer = splitLines(string(text))
	if mediaType != "" {
		r.answerTypes = append(r.answerTypes, prefix+" sends "+mediaType)
	}
	if mediaType == "application/json" {
		fields := jsonFields(t, string(text))
		r.answer = valueLines(fields)
		if filepath.Ext(path) == "" { // openapi.json is a document, and free to change
			r.answerTypes = append(r.answerTypes, typeLines(prefix, fields)...)
		}
	}
}

// observe returns the lines that a source of effects now gives.
func (r *remote) observe(t *testing.T, source string) (lines []string) {
	t.Helper()
	switch source {
	case "answer":
		lines = slices.Clone(r.answer)
	case "heard":
		for _, message := range r.client.Heard()[r.heardBefore:] {
			lines = append(lines, formatMessage(message))
		}
	case "change":
		lines = r.changes(t)
	case "event":
		for _, e := range r.events()[r.eventsBefore:] {
			lines = append(lines, e.name)
		}
	case "file":
		lines = splitLines(readFile(t, filepath.Join(r.folder, sessionName)))
	case "exit":
		if r.daemon.Exited() {
			lines = []string{strconv.Itoa(r.daemon.Wait(t))}
		}
	default:
		code, text := r.daemon.Request(t, http.MethodGet, source, "")
		if code != http.StatusOK {
			t.Fatalf("GET %s: %d %s", source, code, text)
		}
		lines = valueLines(jsonFields(t, text))
	}
	for i, line := range lines {
		lines[i] = strings.ReplaceAll(strings.TrimSpace(line), r.folder, "$FOLDER")
	}
	return lines
}
