package testrig

import (
	"os"
	"path/filepath"
	"testing"
)

// DebianLV2 is where Debian's packages put their bundles.
const DebianLV2 = "/usr/lib/lv2"

// KeysBundles are those that configs/keys.yaml needs.
var KeysBundles = []string{"mda.lv2", "b_synth", "avldrums.lv2", "DragonflyHallReverb.lv2"}

// noLV2Folder is empty. An empty LV2_PATH would mean the usual folders.
func noLV2Folder() string {
	folder := filepath.Join(buildFolder(), "no-lv2")
	_ = os.Mkdir(folder, 0o755) // a missing folder holds no plugins either
	return folder
}

// LV2 is an environment with a home of its own, which finds only the bundles that a test names.
type LV2 struct {
	Env
	// Home is $HOME. Its .lv2 comes first in LV2_PATH, and does not exist at first.
	Home string
	// Folder comes second, and holds a link to each bundle.
	Folder string
}

// NewLV2 makes such an environment, and installs the bundles in it.
func NewLV2(t testing.TB, bundles ...string) LV2 {
	t.Helper()
	l := LV2{Home: t.TempDir(), Folder: t.TempDir()}
	l.Env = Env{
		"HOME=" + l.Home, "XDG_CONFIG_HOME=", "XDG_DATA_HOME=", "XDG_CACHE_HOME=" + t.TempDir(),
		"LV2_PATH=" + filepath.Join(l.Home, ".lv2") + string(os.PathListSeparator) + l.Folder,
	}
	l.Install(t, bundles...)
	return l
}

// Install adds bundles. Each is a full path, or a name or glob in DebianLV2 such as mda.lv2.
func (l LV2) Install(t testing.TB, bundles ...string) {
	t.Helper()
	for _, bundle := range bundles {
		paths := []string{bundle}
		if !filepath.IsAbs(bundle) {
			paths, _ = filepath.Glob(filepath.Join(DebianLV2, bundle)) // a bad pattern matches nothing
		}
		if len(paths) == 0 {
			t.Fatalf("%s is not installed; scripts/test installs what the tests need", bundle)
		}
		for _, path := range paths {
			Must(t, os.Symlink(path, filepath.Join(l.Folder, filepath.Base(path))))
		}
	}
}

// LV2Bundle builds the test bundle lv2/NAME, and returns the path of a NAME.lv2 that is the test's
// own. It holds that folder's files, with FILE.so in place of each FILE.c.
func LV2Bundle(t testing.TB, name string) string {
	t.Helper()
	sources := filepath.Join(Root(), "internal", "test", "testrig", "lv2", name)
	bundle := filepath.Join(t.TempDir(), name+".lv2")
	Must(t, os.CopyFS(bundle, os.DirFS(sources)))
	files, _ := filepath.Glob(filepath.Join(sources, "*.c"))
	for _, source := range files {
		file := filepath.Base(source)
		library := file[:len(file)-len("c")] + "so"
		code, err := os.ReadFile(compile(t, source, library, sharedLibrary))
		Must(t, err)
		Must(t, os.WriteFile(filepath.Join(bundle, library), code, 0o755))
		Must(t, os.Remove(filepath.Join(bundle, file)))
	}
	return bundle
}
