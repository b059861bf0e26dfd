package catalog

// Library returns the plugins of the library at an absolute path, in its own order.
func (c *Catalog) Library(path string) ([]*Entry, error) { return c.open(path) }
