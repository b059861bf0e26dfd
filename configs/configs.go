// Package configs holds the example sessions, so that the binary alone can hand them out.
package configs

import "embed"

// Examples has each NAME.yaml, whose first line says what it is, and for some a NAME.mid to play.
// They are named one by one because a pattern would take in state files too.
//
//go:embed demo.yaml demo.mid gm.yaml keys.yaml rack.yaml stage.yaml
var Examples embed.FS
