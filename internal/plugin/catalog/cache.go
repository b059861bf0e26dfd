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

	"dssihost/internal/sys/atomicfile"
)

// cacheName must change with anything that changes what a scan would find.
const cacheName = "plugins-7-" + runtime.GOARCH + ".cache"

// stamp tells one version of a file from another.
type stamp struct {
	Size, Modified int64
	Mode           fs.FileMode
}

func stampOf(info fs.FileInfo) stamp {
	return stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Mode: info.Mode()}
}

// cache holds every library read so far, on whatever search path. Its file is
// a CRC-32, then this struct as a gob. Losing the file only costs time.
type cache struct {
	Loader    string // loaderState when the failures below were seen
	Libraries map[string]*library
}

func newCache() *cache {
	return &cache{Loader: loaderState(), Libraries: map[string]*library{}}
}

func cachePath() (string, error) {
	folder, err := os.UserCacheDir()
	return filepath.Join(folder, "dssihost", cacheName), err
}

func loadCache() *cache {
	path, err := cachePath()
	if err != nil {
		return newCache()
	}
	data, err := os.ReadFile(path)
	if err != nil || len(data) < crc32.Size || binary.BigEndian.Uint32(data) != crc32.ChecksumIEEE(data[crc32.Size:]) {
		return newCache()
	}
	var stored cache
	if gob.NewDecoder(bytes.NewReader(data[crc32.Size:])).Decode(&stored) != nil || stored.Libraries == nil {
		return newCache()
	}
	if now := loaderState(); stored.Loader != now {
		stored.Loader = now
		maps.DeleteFunc(stored.Libraries, func(_ string, l *library) bool { return l.Problem != "" })
	}
	return &stored
}

// get returns what is known of this version of a file, or nil.
func (c *cache) get(file libraryFile) *library {
	if known := c.Libraries[file.path]; known != nil && known.Stamp == file.stamp {
		return known
	}
	return nil
}

// add remembers what children have found in files.
func (c *cache) add(files []libraryFile, libraries []*library) {
	if len(files) == 0 {
		return
	}
	for i, file := range files {
		c.Libraries[file.path] = libraries[i]
	}
	if err := c.save(); err != nil {
		slog.Debug("The plugin cache cannot be written, so every start scans again: " + err.Error())
	}
}

func (c *cache) save() error {
	path, err := cachePath()
	if err != nil {
		return err
	}
	kept := cache{Loader: c.Loader, Libraries: maps.Clone(c.Libraries)}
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
