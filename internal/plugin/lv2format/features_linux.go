package lv2format

// What an instance is offered.

import (
	"slices"

	"dssihost/internal/sys/ffi"
)

// promises are the features that need no data. Blocks are not split, so they are as coarse as can be.
var promises = []string{
	nsBuffer + "boundedBlockLength", nsBuffer + "coarseBlockLength", nsLV2 + "isLive", nsLV2 + "hardRTCapable", nsLV2 + "inPlaceBroken",
	nsState + "loadDefaultState", nsState + "threadSafeRestore",
}

var fixedBlockPromises = []string{nsBuffer + "fixedBlockLength", nsBuffer + "powerOf2BlockLength"}

// services are the rest, in the order in which offer has their data.
var services = [...]string{
	nsURID + "map", nsURID + "unmap", nsOptions + "options", nsLog + "log", nsWorker + "schedule",
	nsState + "mapPath", nsState + "makePath", nsState + "freePath",
}

func isMet(feature string) bool {
	return slices.Contains(slices.Concat(promises, fixedBlockPromises, services[:]), feature)
}

// noFeatures is an empty list of them.
var noFeatures uintptr

// option is an LV2_Options_Option.
type option struct {
	_, _, key, size, kind uint32
	value                 uintptr
}

// blockLengths are in frames.
type blockLengths struct{ least, usual, most int32 }

// settings is the options of an instance.
type settings struct {
	rate         float32
	blocks       blockLengths
	sequenceSize int32
	list         [6]option // the last is empty
}

func (s *settings) fill(rate int, blocks blockLengths) {
	s.rate, s.blocks, s.sequenceSize = float32(rate), blocks, sequenceSize
	s.list[0] = option{key: uris.ID(nsParam + "sampleRate"), size: 4, kind: types.Float, value: addressOf(&s.rate)}
	numbers := [...]*int32{&s.blocks.least, &s.blocks.usual, &s.blocks.most, &s.sequenceSize}
	for index, name := range [...]string{"minBlockLength", "nominalBlockLength", "maxBlockLength", "sequenceSize"} {
		s.list[index+1] = option{key: uris.ID(nsBuffer + name), size: 4, kind: types.Int, value: addressOf(numbers[index])}
	}
}

// features is a list as C takes it, and what that points to.
type features struct {
	list    []uintptr
	entries []struct{ uri, data uintptr }

	log      struct{ handle, printf, vprintf uintptr }
	mapPath  struct{ handle, abstract, absolute uintptr }
	makePath function
	schedule function
}

// offer returns all features, with paths as its mapper has them.
func (i *instance) offer(paths *pathMapper) *features {
	f := new(features)
	f.log.handle, f.log.printf, f.log.vprintf = addressOf(&i.log), ffi.Variadic(), callbacks.vprintf
	f.mapPath.handle, f.mapPath.abstract, f.mapPath.absolute = addressOf(paths), callbacks.abstractPath, callbacks.absolutePath
	f.makePath, f.schedule = function{addressOf(paths), callbacks.makePath}, function{addressOf(&i.worker), callbacks.schedule}
	data := [len(services)]uintptr{
		addressOf(&mapURI), addressOf(&unmapURI), addressOf(&i.settings.list), addressOf(&f.log), addressOf(&f.schedule),
		addressOf(&f.mapPath), addressOf(&f.makePath), addressOf(&freePath),
	}
	offered := slices.Concat(services[:], promises)
	if i.NeedsFixedBlocks {
		offered = append(offered, fixedBlockPromises...)
	}
	f.entries, f.list = make([]struct{ uri, data uintptr }, len(offered)), make([]uintptr, len(offered)+1)
	for index, uri := range offered {
		f.entries[index].uri, f.list[index] = cURI(uri), addressOf(&f.entries[index])
		if index < len(data) {
			f.entries[index].data = data[index]
		}
	}
	return f
}
