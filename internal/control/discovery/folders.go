package discovery

import (
	"fmt"
	"os"
	"path/filepath"
)

// folderVariable names the only folder to use, in place of the usual ones.
const folderVariable = "DSSIHOST_RUNTIME_DIR"

const subfolder = "daemons"

// ownFolders returns where this process may announce itself, best first.
func ownFolders() []string {
	if folder := os.Getenv(folderVariable); folder != "" {
		return []string{filepath.Join(folder, subfolder)}
	}
	var folders []string
	add := func(base string, below ...string) {
		if filepath.IsAbs(base) {
			folders = append(folders, filepath.Join(base, filepath.Join(below...)))
		}
	}
	add(os.Getenv("XDG_RUNTIME_DIR"), "dssihost", subfolder)
	// A system service has no XDG_RUNTIME_DIR. Its unit may give it this instead.
	if service := os.Getenv("RUNTIME_DIRECTORY"); service == serviceFolder {
		add(service, subfolder)
	}
	if cache, err := os.UserCacheDir(); err == nil {
		machine, _ := os.Hostname() // several machines may share a home
		add(cache, "dssihost", subfolder+"-"+machine)
	}
	add(os.TempDir(), fmt.Sprintf("dssihost-%d", os.Getuid()))
	return folders
}

// searchFolders adds the folders of daemons that started in another environment than ours.
func searchFolders() []string {
	if os.Getenv(folderVariable) != "" {
		return ownFolders()
	}
	return append(ownFolders(),
		filepath.Join(fmt.Sprintf("/run/user/%d/dssihost", os.Getuid()), subfolder),
		filepath.Join(serviceFolder, subfolder))
}

// serviceFolder is what RuntimeDirectory=dssihost makes for a system service.
const serviceFolder = "/run/dssihost"
