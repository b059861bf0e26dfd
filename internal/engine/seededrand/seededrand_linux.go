package seededrand

import (
	"debug/elf"
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"unsafe"

	"dssihost/internal/sys/ffi"
)

// seeds tells the functions that seed from those that draw.
var seeds = map[string]bool{"rand": false, "random": false, "srand": true, "srandom": true}

// Calls are the places where a library calls C's generator: entries of its offset table.
type Calls []call

type call struct {
	entry uintptr
	seeds bool
}

// Find looks through a library that is loaded. One whose file cannot be understood has no calls.
func Find(path string) (calls Calls) {
	file, err := elf.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	symbols, _ := file.DynamicSymbols()
	if !slices.ContainsFunc(symbols, isGenerator) {
		return nil
	}
	base, loaded := baseOf(path, symbols)
	for _, section := range file.Sections {
		if !loaded || section.Type != elf.SHT_RELA { //nolint:misspell // the name in the ELF standard
			continue
		}
		data, _ := section.Data()
		for ; len(data) >= int(unsafe.Sizeof(elf.Rela64{})); data = data[unsafe.Sizeof(elf.Rela64{}):] {
			offset, info := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])
			index := int(elf.R_SYM64(info)) - 1 // symbols leaves out the null symbol
			if index < 0 || index >= len(symbols) || !isGenerator(symbols[index]) {
				continue
			}
			if name, entry := symbols[index].Name, base+uintptr(offset); *ffi.At[uintptr](entry) == ffi.LibC(name) {
				calls = append(calls, call{entry: entry, seeds: seeds[name]})
			}
		}
	}
	return calls
}

func isGenerator(symbol elf.Symbol) bool {
	_, known := seeds[symbol.Name]
	return known && symbol.Section == elf.SHN_UNDEF
}

// baseOf tells where a plugin library lies from the address of its entry point, which all formats name alike.
func baseOf(path string, symbols []elf.Symbol) (base uintptr, loaded bool) {
	library, err := ffi.Open(path)
	if err != nil {
		return 0, false
	}
	for _, symbol := range symbols {
		if symbol.Section != elf.SHN_UNDEF && strings.HasSuffix(symbol.Name, "_descriptor") && elf.ST_TYPE(symbol.Info) == elf.STT_FUNC {
			address := library.Symbol(symbol.Name)
			return address - uintptr(symbol.Value), address != 0
		}
	}
	return 0, false
}

// Redirect makes the calls go to the calling thread's Generator. A thread that has none still gets C's.
func (calls Calls) Redirect() error {
	setUp()
	size := uintptr(os.Getpagesize())
	for _, c := range calls {
		// The page stays writable: it may hold the library's variables too.
		page := unsafe.Slice(ffi.At[byte](c.entry&^(size-1)), size)
		if err := syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
			return err
		}
		target := hooks.draw
		if c.seeds {
			target = hooks.seed
		}
		ffi.At[atomic.Uintptr](c.entry).Store(target)
	}
	return nil
}

// Use makes g the calling thread's, once Redirect has been called. [audio thread]
func (g *Generator) Use() { ffi.Call2(hooks.set, uintptr(hooks.key), uintptr(unsafe.Pointer(g))) }

var hooks struct {
	key        uint32 // of the thread's Generator
	set        uintptr
	draw, seed uintptr
}

var setUp = sync.OnceFunc(func() {
	ffi.Call2(ffi.LibC("pthread_key_create"), uintptr(unsafe.Pointer(&hooks.key)), 0)
	get, random, srandom := ffi.LibC("pthread_getspecific"), ffi.LibC("random"), ffi.LibC("srandom")
	current := func() *Generator { return ffi.At[Generator](ffi.Call1(get, uintptr(hooks.key))) }
	hooks.set = ffi.LibC("pthread_setspecific")
	hooks.draw = ffi.NewCallback(func(_, _, _, _ uintptr) uintptr {
		if g := current(); g != nil {
			return g.next()
		}
		return ffi.Call0(random)
	})
	hooks.seed = ffi.NewCallback(func(seed, _, _, _ uintptr) uintptr {
		if g := current(); g != nil {
			g.Seed(uint64(uint32(seed)))
			return 0
		}
		return ffi.Call1(srandom, seed)
	})
})

// next returns a number from 0 to RAND_MAX.
func (g *Generator) next() uintptr { return uintptr(g.source.Uint64() >> 33) }
