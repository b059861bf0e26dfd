package formats

import (
	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format"
)

func ofThisSystem() []plugin.Format { return []plugin.Format{lv2format.New()} }
