package catalog

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"hash/crc32"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"dssihost/internal/sys/atomicfile"
)

// cacheVersion must change with anything that changes what a scan would find.
const cacheVersion = "9"

// stamp tells one version of a file or a bundle from another.
type stamp struct {
	Size, Modified int64 // of a bundle's manifest
	Mode           fs.FileMode
	Files          uint64 // a hash of the names and stamps of all in a bundle
}

func stampOf(info fs.FileInfo) stamp {
	return stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Mode: info.Mode()}
}

// cache holds every library of one format read so far, on whatever search path. Its
// file is a CRC-32, then this struct as a gob. Losing the file only costs time.
type cache struct {
	Loader    string // loaderState when the failures below were seen
	Libraries map[string]*library

	format string
	lock   sync.Mutex
}

func newCache(format string) *cache {
	return &cache{Loader: loaderState(), Libraries: map[string]*library{}, format: format}
}

func cachePath(format string) (string, error) {
	folder, err := os.UserCacheDir()
	return filepath.Join(folder, "dssihost", "plugins-"+cacheVersion+"-"+format+"-"+runtime.GOARCH+".cache"), err
}

func loadCache(format string) *cache {
	path, err := cachePath(format)
	if err != nil {
		return newCache(format)
	}
	data, err := os.ReadFile(path)
	if err != nil || len(data) < crc32.Size || binary.BigEndian.Uint32(data) != crc32.ChecksumIEEE(data[crc32.Size:]) {
		return newCache(format)
	}
	stored := &cache{format: format}
	if gob.NewDecoder(bytes.NewReader(data[crc32.Size:])).Decode(stored) != nil || stored.Libraries == nil {
		return newCache(format)
	}
	if now := loaderState(); stored.Loader != now {
		stored.Loader = now
		maps.DeleteFunc(stored.Libraries, func(_ string, l *library) bool { return l.Problem != "" })
	}
	return stored
}

// get returns what is known of this version of a file, or nil.
func (c *cache) get(file libraryFile) *library {
	c.lock.Lock()
	defer c.lock.Unlock()
	if known := c.Libraries[file.path]; known != nil && known.Stamp == file.stamp {
		return known
	}
	return nil
}

// add remembers what children have found.
func (c *cache) add(libraries []*library) {
	if len(libraries) == 0 {
		return
	}
	c.lock.Lock()
	defer c.lock.Unlock()
	for _, library := range libraries {
		c.Libraries[library.Path] = library
	}
	if err := c.save(); err != nil {
		slog.Debug("The plugin cache cannot be written, so every start scans again: " + err.Error())
	}
}

func (c *cache) save() error {
	path, err := cachePath(c.format)
	if err != nil {
		return err
	}
	kept := &cache{Loader: c.Loader, Libraries: maps.Clone(c.Libraries)}
	maps.DeleteFunc(kept.Libraries, func(path string, _ *library) bool {
		_, err := os.Lstat(path)
		return err != nil
	})
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(kept); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	file, err := atomicfile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	sum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body.Bytes()))
	if _, err := file.Write(append(sum, body.Bytes()...)); err != nil {
		return err
	}
	return file.CommitUnsynced() // the checksum catches what a power cut leaves
}
