//go:build packages

// These build the product anew, several times: scripts/test --all runs them.

package install

import (
	"archive/zip"
	"bytes"
	"debug/pe"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/test/testrig"
)

// installed prepares a command of a binary that is not the tests' own.
func installed(t *testing.T, env testrig.Env, binary, folder string, args ...string) *exec.Cmd {
	t.Helper()
	command := env.Command(t, args...)
	command.Path, command.Dir = binary, folder
	return command
}

// hear waits until a daemon on that server makes a sound, and stops it.
func hear(t *testing.T, jack *testrig.JACK, command *exec.Cmd) {
	t.Helper()
	d := &testrig.Daemon{Process: testrig.Start(t, command)}
	for d.Stdout.String() == "" && !d.Exited() { // a build may come first
		time.Sleep(50 * time.Millisecond)
	}
	d.AwaitReady(t)
	recording := filepath.Join(t.TempDir(), "heard.wav")
	testrig.Eventually(t, "the demo is heard", func() bool {
		jack.Run(t, "jack_rec", "-f", recording, "-d", "1", "-B", "65536", "demo:out_1") // a ring that holds it all
		return testrig.ReadAudio(t, recording).Peak() > 0.05
	})
	wantPeak(t, "the demo", testrig.ReadAudio(t, recording), -27, -3)
	if code := d.Stop(t, syscall.SIGINT); code != 0 {
		t.Errorf("it ended with %d", code)
	}
}

var privately = []string{"--osc", "127.0.0.1:0", "--http", "127.0.0.1:0", "--no-state"}

func playDemo(t *testing.T, binary, folder string) {
	t.Helper()
	jack := testrig.StartJACK(t, testrig.JACKOptions{Sync: true, Period: 1024})
	hear(t, jack, installed(t, jack.Env, binary, folder, append([]string{"run", "demo.yaml", "--midi", "demo.mid", "--loop"}, privately...)...))
}

func TestThePackagesPlay(t *testing.T) {
	dist := t.TempDir()
	tool(t, "env", "VERSION=1.2.3", "DIST="+dist, "scripts/package")
	tool(t, "env", "-C", dist, "sha256sum", "--check", "SHA256SUMS")
	t.Run("windows", func(t *testing.T) { checkZip(t, dist, "dssihost_1.2.3_windows_amd64") })
	for arch, emulator := range map[string]string{"amd64": "qemu-x86_64", "arm64": "qemu-aarch64"} {
		t.Run(arch, func(t *testing.T) {
			name, unpacked := "dssihost_1.2.3_"+arch, t.TempDir()
			deb := filepath.Join(dist, name+".deb")
			if got, want := tool(t, "dpkg-deb", "--show", "--showformat=${Package}_${Version}_${Architecture}", deb), name; got != want {
				t.Errorf("the package is %s, want %s", got, want)
			}
			tool(t, "dpkg-deb", "--extract", deb, unpacked)
			tool(t, "tar", "-C", unpacked, "-xf", filepath.Join(dist, name+".tar.gz"))
			for prefix, zsh := range map[string]string{"usr": "vendor-completions", name: "site-functions"} {
				prefix = filepath.Join(unpacked, prefix)
				wantFiles(t, prefix, "share/zsh/"+zsh+"/_dssihost", "share/bash-completion/completions/dssihost",
					"share/fish/vendor_completions.d/dssihost.fish", "share/man/man1/dssihost.1.gz",
					"lib/systemd/user/dssihost.service", "lib/systemd/system/dssihost@.service",
					"share/doc/dssihost/copyright", "share/doc/dssihost/docs/install.md", "share/doc/dssihost/configs/session.schema.json")
			}
			binary := filepath.Join(unpacked, "usr/bin/dssihost")
			tool(t, "cmp", binary, filepath.Join(unpacked, name, "bin/dssihost"))
			version := []string{binary, "--version"}
			if arch == runtime.GOARCH {
				playDemo(t, binary, filepath.Join(unpacked, "usr/share/dssihost"))
			} else {
				version = append([]string{emulator, "-L", "/usr/" + strings.TrimPrefix(emulator, "qemu-") + "-linux-gnu"}, version...)
			}
			if got := tool(t, version[0], version[1:]...); got != "dssihost 1.2.3\n" {
				t.Errorf("--version printed %q", got)
			}
		})
	}
}

func checkZip(t *testing.T, dist, name string) {
	archive, err := zip.OpenReader(filepath.Join(dist, name+".zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	holds := func(file, words string) []byte {
		data, err := fs.ReadFile(archive, name+"/"+file)
		if err != nil || !bytes.Contains(data, []byte(words)) {
			t.Errorf("%s does not hold %q (%v)", file, words, err)
		}
		return data
	}
	program, err := pe.NewFile(bytes.NewReader(holds("dssihost.exe", "1.2.3")))
	if err != nil || program.Machine != pe.IMAGE_FILE_MACHINE_AMD64 {
		t.Errorf("dssihost.exe is no program for 64-bit Windows (%v)", err)
	}
	holds("LICENSE", "MIT")
	holds("copyright", "mousetrap") // a module that only Windows uses
	holds("README.md", "docs/windows.md")
	holds("docs/windows.md", "ASIO")
	holds("configs/demo.yaml", "tracks:")
	holds("configs/demo.mid", "MThd")
	holds("configs/session.schema.json", "$schema")
	if sums := tool(t, "cat", filepath.Join(dist, "SHA256SUMS")); !strings.Contains(sums, name+".zip") {
		t.Errorf("SHA256SUMS is:\n%s", sums)
	}
}

func wantFiles(t *testing.T, prefix string, files ...string) {
	t.Helper()
	for _, file := range files {
		if status, err := os.Stat(filepath.Join(prefix, file)); err != nil || status.Size() == 0 || status.Mode()&0o022 != 0 || status.Mode()&0o004 == 0 {
			t.Errorf("%s is missing, empty or of the wrong mode (%v)", file, err)
		}
	}
}

func TestGoInstallOutlivesItsSources(t *testing.T) {
	sources, home := filepath.Join(t.TempDir(), "sources"), t.TempDir()
	tool(t, "sh", "-ec", `mkdir "$0"; tar -c --exclude=./.git --exclude=./bin --exclude=./dist . | tar -xC "$0"`, sources)
	tool(t, "env", "-C", sources, "CGO_ENABLED=0", "GOBIN="+home, "go", "install", "-trimpath", "./cmd/dssihost")
	if err := os.RemoveAll(sources); err != nil {
		t.Fatal(err)
	}
	binary := filepath.Join(home, "dssihost")
	output(t, installed(t, nil, binary, home, "example", "demo"))
	playDemo(t, binary, home)
}

func TestTheDemoScriptPlaysFromAnyFolder(t *testing.T) {
	jack := testrig.StartJACK(t, testrig.JACKOptions{Sync: true, Period: 1024})
	goCache := "GOCACHE=" + strings.TrimSpace(tool(t, "go", "env", "GOCACHE"))
	hear(t, jack, installed(t, append(jack.Env, goCache), filepath.Join(testrig.Root(), "scripts", "demo"), t.TempDir(), privately...))
}
