package formats

import "dssihost/internal/plugin"

func ofThisSystem() []plugin.Format { return nil }
