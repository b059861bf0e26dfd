package testrig

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// pipeWireConfig has a clock and no devices. It needs no D-Bus and no session manager.
const pipeWireConfig = `
context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false default.clock.rate = 48000 default.clock.quantum = 1024 }
context.spa-libs = { support.* = support/libspa-support audio.convert.* = audioconvert/libspa-audioconvert }
context.modules = [
    { name = libpipewire-module-protocol-native }
    { name = libpipewire-module-access }
    { name = libpipewire-module-metadata }
    { name = libpipewire-module-spa-node-factory }
    { name = libpipewire-module-client-node }
    { name = libpipewire-module-link-factory }
    { name = libpipewire-module-adapter }
]
context.objects = [
    { factory = spa-node-factory args = { factory.name = support.node.driver node.name = clock node.group = pipewire.dummy priority.driver = 1 } }
]
`

// ReservePipeWire prepares a PipeWire of the test's own. Its Env does what pw-jack does.
func ReservePipeWire(t testing.TB) *JACK {
	t.Helper()
	libraries, _ := filepath.Glob("/usr/lib/*/pipewire-0.3/jack")
	if len(libraries) == 0 {
		t.Fatal("pipewire-jack is not installed; scripts/test installs what the tests need")
	}
	folder := t.TempDir()
	Must(t, os.WriteFile(filepath.Join(folder, "server.conf"), []byte(pipeWireConfig), 0o644))
	return &JACK{Name: folder, Env: Env{
		"LD_LIBRARY_PATH=" + libraries[0], "PIPEWIRE_RUNTIME_DIR=" + folder, "PIPEWIRE_REMOTE=" + filepath.Join(folder, "pipewire-0"),
		"JACK_DEFAULT_SERVER=default", "DISABLE_RTKIT=1",
	}}
}

// StartPipeWire is Start for a server from ReservePipeWire.
func (j *JACK) StartPipeWire(t testing.TB) {
	t.Helper()
	j.launch(t, "pipewire", "-c", filepath.Join(j.Name, "server.conf"))
}

// StartDesktopPipeWire starts a server with the nodes "speakers" and "microphones", and
// WirePlumber to link streams to them. Its Env makes them ALSA's default device.
func StartDesktopPipeWire(t testing.TB) *JACK {
	t.Helper()
	if plugins, _ := filepath.Glob("/usr/lib/*/alsa-lib/libasound_module_pcm_pipewire.so"); len(plugins) == 0 {
		t.Fatal("pipewire-alsa is not installed; scripts/test installs what the tests need")
	}
	server := ReservePipeWire(t)
	config := WriteFile(t, "alsa.conf", "pcm.default { type pipewire playback_node speakers capture_node microphones }")
	server.Env = append(server.Env, "ALSA_CONFIG_PATH="+config, "XDG_CONFIG_HOME="+server.Name, "XDG_STATE_HOME="+server.Name)
	server.StartPipeWire(t)
	for name, class := range map[string]string{"speakers": "Audio/Sink", "microphones": "Audio/Source/Virtual"} {
		server.Run(t, "pw-cli", "create-node", "adapter", "{ factory.name=support.null-audio-sink object.linger=true audio.position=[FL FR] node.name="+name+" media.class="+class+" }")
	}
	Start(t, server.Command(t, "wireplumber", "-c", "policy.conf")) // the rest of it would look for real devices
	Eventually(t, "the nodes have ports", func() bool {
		ports := server.Run(t, "jack_lsp")
		return strings.Contains(ports, "speakers:") && strings.Contains(ports, "microphones:")
	})
	return server
}
