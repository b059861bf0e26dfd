package nsm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"dssihost/internal/sys/atomicfile"
)

const emptySession = `# Add tracks here, or on the web page that dssihost prints when it is ready.
version: 1
tracks: []
`

// Prepare creates the session file if it is missing: as a copy of the session
// file template or, if that is "", with no tracks.
func (c *Client) Prepare(template string) error {
	if _, err := os.Lstat(c.path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text := []byte(emptySession)
	var err error
	if template != "" {
		text, err = os.ReadFile(template)
	}
	if err == nil {
		err = os.MkdirAll(filepath.Dir(c.path), 0o755)
	}
	if err == nil {
		err = atomicfile.Write(c.path, text)
	}
	if err != nil {
		return fmt.Errorf("cannot create the managed session %s: %w", c.path, err)
	}
	return nil
}
