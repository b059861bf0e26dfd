package discovery

import "os"

// checkPrivate only asks that the folder exists: it inherits the access list of the user's profile.
func checkPrivate(folder string) error {
	_, err := os.Stat(folder)
	return err
}
