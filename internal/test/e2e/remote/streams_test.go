//go:build linux

package remote

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/test/testrig"
)

// follow opens the stream of events. Its result reads on to the next event of a name that holds a text.
func (r *rig) follow(query string) func(name, holds string) string {
	lines := bufio.NewReader(r.open("GET", httpapi.Prefix+"/events"+query, "").Body)
	return func(name, holds string) string {
		r.t.Helper()
		for previous := ""; ; {
			line, err := lines.ReadString('\n')
			if err != nil {
				r.t.Fatalf("no %s with %s came: %v", name, holds, err)
			}
			if previous == "event: "+name+"\n" && strings.Contains(line, holds) {
				return strings.TrimPrefix(line, "data: ")
			}
			previous = line
		}
	}
}

func TestTheStreamTellsOfEveryKindOfChange(t *testing.T) {
	r := startRig(t)
	validate, next := r.validator(), r.follow("?meters=true")
	validate("/components/schemas/Status", next("status", `"name":"show"`))
	for _, step := range [][3]string{
		{"PUT /values/SYNTH/level", `{"value":0.25}`, `{"kind":"control","plugin":"synth","port":1,"value":0.25}`},
		{"PUT /values/KEYS/send/HALL", `{"value":-3}`, `{"kind":"mixer","target":"keys/send/hall","value":-3}`},
		{"POST /plugins/synth/configure", `{"key":"k","value":"a\nb"}`, `{"kind":"configure","plugin":"synth","key":"k","text":"a\nb"}`},
		{"POST /midi", `{"bytes":[192,3]}`, `{"kind":"program","plugin":"synth","bank":0,"number":3}`},
		{"POST /midi", `{"bytes":[144,64,100]}`, `{"kind":"output","plugin":"synth","port":9,"value":64}`},
		{"POST /scene", `{"scene":"verse"}`, `{"kind":"scene","scene":"verse"}`},
		{"POST /tracks", `{"name":"new"}`, `{"kind":"rig"}`},
	} {
		method, route, _ := strings.Cut(step[0], " ")
		r.open(method, httpapi.Prefix+route, step[1])
		validate("/components/schemas/Change", next("change", step[2]))
	}
	next("status", `"name":"new"`)
	validate("/components/schemas/Meters", next("meters", `{"track":"keys","left":0.25,"right":0.25}`))
	validate("/components/schemas/Health", next("health", `"unsaved":true`))
}

func TestAStalledClientHoldsNothingUpAndCatchesUp(t *testing.T) {
	r := startRig(t, "--no-state")
	next := r.follow("")
	r.open("GET", httpapi.Prefix+"/audio", "")
	// More than the sockets and the backlog hold together.
	for i := range 48 {
		r.call("POST /plugins/synth/configure", `{"key":"bank","value":"`+strings.Repeat(string(rune('a'+i%26)), 512<<10)+`"}`, 200)
	}
	r.set("keys/gain", -7)
	next("status", `"gain":0`)
	next("status", `"key":"bank"`)
	expect(t, "the exit code with streams open", r.Stop(t, syscall.SIGTERM), 0)
}

func TestStreamsAreLimited(t *testing.T) {
	r := startRig(t)
	for route, limit := range map[string]int{"/events": 64, "/audio": 8} {
		var last *http.Response
		for range limit {
			last = r.open("GET", httpapi.Prefix+route, "")
			expect(t, route, last.StatusCode, 200)
		}
		r.call("GET "+route, "", 429)
		last.Body.Close()
		testrig.Eventually(t, "a place is free", func() bool { return r.open("GET", httpapi.Prefix+route, "").StatusCode == 200 })
	}
}

func TestTheAudioStreamIsTheMaster(t *testing.T) {
	r := startRig(t)
	r.set("keys/pan", -1)
	r.call("POST /midi", `{"bytes":[144,60,100]}`, 204)
	testrig.Eventually(t, "the note sounds on the left", func() bool {
		return get[control.Meters](r, "/meters").Tracks[2] == control.Meter{Track: "master", Left: 0.5}
	})
	const frames = 9600
	stream := make([]byte, 44+frames*2*4)
	_, err := io.ReadFull(r.open("GET", httpapi.Prefix+"/audio", "").Body, stream)
	testrig.Must(t, err)

	sox := exec.Command(testrig.Need(t, "sox"), "-t", "wav", "-", "-t", "f32", "-L", "-r", "48000", "-c", "2", "-")
	sox.Stdin = bytes.NewReader(stream)
	decoded, err := sox.Output()
	testrig.Must(t, err)
	var samples [frames][2]float32
	testrig.Must(t, binary.Read(bytes.NewReader(decoded), binary.LittleEndian, &samples))
	expect(t, "the last frame", samples[frames-1], [2]float32{0.5, 0})
}

func TestClientsShareOneCopyOfTheConfigureData(t *testing.T) {
	r := startRig(t, "--no-state")
	configure := func(key, letter string) {
		r.call("POST /plugins/synth/configure", `{"key":"`+key+`","value":"`+strings.Repeat(letter, 1<<20-100)+`"}`, 200)
	}
	peakMiB := func() int {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", r.Command.Process.Pid))
		testrig.Must(t, err)
		_, rest, _ := strings.Cut(string(status), "VmHWM:")
		kB, err := strconv.Atoi(strings.Fields(rest)[0])
		testrig.Must(t, err)
		return kB >> 10
	}
	for key := range 8 {
		configure(fmt.Sprint(key), "a")
	}
	before := peakMiB()
	// No two clients get the same status, and none reads it.
	for client := range 63 {
		r.set("keys/gain", float64(-client))
		expect(t, "a stream", r.open("GET", httpapi.Prefix+"/events", "").StatusCode, 200)
		expect(t, "a reply", r.open("GET", httpapi.Prefix+[]string{"/status", "/plugins", "/plugins/synth"}[client%3], "").StatusCode, 200)
	}
	next := r.follow("")
	next("status", strings.Repeat("a", 1<<20-100))
	configure("0", "b")
	next("change", strings.Repeat("b", 1<<20-100))
	after := peakMiB()
	t.Logf("%d MiB before the clients, and %d MiB with them", before, after)
	if after > before+64 {
		t.Error("that is more than 1 MiB for each stream")
	}
}
