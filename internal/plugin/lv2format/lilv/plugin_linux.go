package lilv

import "dssihost/internal/sys/ffi"

// Plugin is one that a manifest names.
type Plugin struct {
	world  *World
	handle uintptr
}

// Plugins returns those of the bundles that are loaded, in the order of their URIs.
func (w *World) Plugins() (plugins []Plugin) {
	all := ffi.Call1(c.worldGetAllPlugins, w.handle)
	for at := ffi.Call1(c.pluginsBegin, all); !isTrue(ffi.Call2(c.pluginsIsEnd, all, at)); at = ffi.Call2(c.pluginsNext, all, at) {
		plugins = append(plugins, Plugin{world: w, handle: ffi.Call2(c.pluginsGet, all, at)})
	}
	return plugins
}

// Node is its URI.
func (p Plugin) Node() Node { return Node(ffi.Call1(c.pluginGetURI, p.handle)) }

// Ports reads the plugin's own files into the world, and returns its ports by index. It has none if one is invalid.
func (p Plugin) Ports() []Node {
	ports := make([]Node, uint32(ffi.Call1(c.pluginGetNumPorts, p.handle)))
	for index := range ports {
		ports[index] = Node(ffi.Call2(c.portGetNode, p.handle, ffi.Call2(c.pluginGetPortByIndex, p.handle, uintptr(index))))
	}
	return ports
}

// Binary is the path of its code, or empty.
func (p Plugin) Binary() string { return Node(ffi.Call1(c.pluginGetLibraryURI, p.handle)).Path() }

// Author is the name of its maintainer, or of its project's.
func (p Plugin) Author() string {
	return p.world.own(ffi.Call1(c.pluginGetAuthorName, p.handle)).Text()
}
