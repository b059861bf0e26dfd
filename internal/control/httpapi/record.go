package httpapi

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
)

func (s *service) record(_ *http.Request, in Recording) (out Recording, err error) {
	if in.Path != "" {
		if in.Path, err = confine(s.Host.Status().Folder, in.Path); err != nil {
			return out, err
		}
	}
	out.Path, err = s.Host.Record(in.Path)
	return out, err
}

// confine returns the real path of a new file inside folder, with no link left in it.
func confine(folder, path string) (string, error) {
	root, err := filepath.EvalSymlinks(folder)
	if err != nil {
		return "", err
	}
	outside := refuse(http.StatusForbidden, "%q is outside the session's folder, %s, and remote commands write only there", path, folder)
	whole := filepath.Clean(path)
	if !filepath.IsAbs(path) {
		whole = filepath.Join(root, path)
	}
	// Checked before any look at the disk, so that errors tell nothing of other folders.
	if !within(root, whole) && !within(folder, whole) {
		return "", outside
	}
	parent, err := filepath.EvalSymlinks(filepath.Dir(whole))
	if err != nil {
		return "", invalid("cannot record to %q: %v", path, err)
	}
	resolved := filepath.Join(parent, filepath.Base(whole))
	if !within(root, resolved) {
		return "", outside
	}
	// Lstat, because writing to a dangling link would create a file wherever it points.
	switch _, err := os.Lstat(resolved); {
	case err == nil:
		return "", refuse(http.StatusConflict, "%q exists already: choose another name", path)
	case !errors.Is(err, fs.ErrNotExist):
		return "", invalid("cannot record to %q: %v", path, err)
	}
	return resolved, nil
}

func within(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}
