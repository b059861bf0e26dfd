package lv2format

// What plugins need, and do not say.

import (
	"slices"
	"strings"
)

// fixedBlockPrefixes start the URIs of plugins that sound wrong, or crash, unless all blocks have one length, a power of two.
var fixedBlockPrefixes = []string{
	"http://guitarix.sourceforge.net/plugins/",
	"http://gareus.org/oss/lv2/convoLV2#",
	"http://zynaddsubfx.sourceforge.net/fx#",
	"urn:zamaudio:ZamVerb",
	"urn:zamaudio:ZamHeadX2",
}

// fltkUnlock is Fl::unlock, which does nothing on a thread that does not hold the lock. Yoshimi takes
// that in instantiate and keeps it, so a second instance, made on another thread, would wait for good.
const fltkUnlock = "_ZN2Fl6unlockEv"

// looperURI is saved only as a preset: each save leaves 64 MB of new files in the user's home.
const looperURI = "http://guitarix.sourceforge.net/plugins/gx_livelooper_#_livelooper_"

// forgetsProgramsURI saves its soundfont, but not the instruments that MIDI has chosen from it.
const forgetsProgramsURI = "urn:ardour:a-fluidsynth"

const lspPrefix = "http://lsp-plug.in/plugins/lv2/"

func needsFixedBlocks(uri string, required []string) bool {
	return slices.Contains(required, nsBuffer+"fixedBlockLength") || slices.Contains(required, nsBuffer+"powerOf2BlockLength") ||
		slices.ContainsFunc(fixedBlockPrefixes, func(prefix string) bool { return strings.HasPrefix(uri, prefix) }) ||
		strings.HasPrefix(uri, lspPrefix) && strings.HasSuffix(uri, "_ms")
}

// listenedURI corrects LSP 1.2.5, which declares its parameters under another URI than it listens to.
func listenedURI(pluginURI, declared string) string {
	if name, wrong := strings.CutPrefix(declared, "http://lsp-plug.in//ports#"); wrong {
		return pluginURI + "/ports#" + name
	}
	return declared
}
