package terminal

import "fmt"

// Plural words a count of a noun that takes an s.
func Plural[N int | int64](count N, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
