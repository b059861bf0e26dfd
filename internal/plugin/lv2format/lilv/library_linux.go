package lilv

import (
	"fmt"
	"sync"

	"dssihost/internal/sys/ffi"
)

const libraryName = "liblilv-0.so.0"

// c holds the functions, by their C names less the prefix.
var c struct {
	worldNew, worldFree, worldLoadBundle, worldLoadResource, worldGetAllPlugins, worldFindNodes, worldAsk uintptr
	newURI, newFileURI, nodeFree, nodeDuplicate, nodeAsString, nodeIsURI, nodeGetPath, free               uintptr
	nodesBegin, nodesNext, nodesIsEnd, nodesGet, nodesFree                                                uintptr
	pluginsBegin, pluginsNext, pluginsIsEnd, pluginsGet                                                   uintptr
	pluginGetURI, pluginGetLibraryURI, pluginGetAuthorName                                                uintptr
	pluginGetNumPorts, pluginGetPortByIndex, portGetNode                                                  uintptr
	stateNewFromWorld, stateNewFromFile, stateNewFromString, stateFree                                    uintptr
	stateGetPluginURI, stateRestore                                                                       uintptr
}

// parser holds those of the libraries that lilv reads Turtle with.
var parser struct{ newWorld, freeWorld, newModel, freeModel, newEnv, freeEnv, newReader, freeReader, read uintptr }

// Available says why the library cannot be used, or returns nil.
var Available = sync.OnceValue(func() error {
	library, err := ffi.Open(libraryName)
	if err != nil {
		return fmt.Errorf("LV2 plugins need the library lilv: install the package liblilv-0-0 (%w)", err)
	}
	for name, function := range map[string]*uintptr{
		"world_new": &c.worldNew, "world_free": &c.worldFree, "world_load_bundle": &c.worldLoadBundle,
		"world_load_resource": &c.worldLoadResource, "world_get_all_plugins": &c.worldGetAllPlugins,
		"world_find_nodes": &c.worldFindNodes, "world_ask": &c.worldAsk,
		"new_uri": &c.newURI, "new_file_uri": &c.newFileURI, "node_free": &c.nodeFree, "node_duplicate": &c.nodeDuplicate,
		"node_as_string": &c.nodeAsString, "node_is_uri": &c.nodeIsURI, "node_get_path": &c.nodeGetPath, "free": &c.free,
		"nodes_begin": &c.nodesBegin, "nodes_next": &c.nodesNext, "nodes_is_end": &c.nodesIsEnd, "nodes_get": &c.nodesGet, "nodes_free": &c.nodesFree,
		"plugins_begin": &c.pluginsBegin, "plugins_next": &c.pluginsNext, "plugins_is_end": &c.pluginsIsEnd, "plugins_get": &c.pluginsGet,
		"plugin_get_uri": &c.pluginGetURI, "plugin_get_library_uri": &c.pluginGetLibraryURI, "plugin_get_author_name": &c.pluginGetAuthorName,
		"plugin_get_num_ports": &c.pluginGetNumPorts, "plugin_get_port_by_index": &c.pluginGetPortByIndex, "port_get_node": &c.portGetNode,
		"state_new_from_world": &c.stateNewFromWorld, "state_new_from_file": &c.stateNewFromFile, "state_new_from_string": &c.stateNewFromString,
		"state_free": &c.stateFree, "state_get_plugin_uri": &c.stateGetPluginURI,
		"state_restore": &c.stateRestore,
	} {
		if *function = library.Symbol("lilv_" + name); *function == 0 {
			return fmt.Errorf("%s has no lilv_%s: install a newer liblilv-0-0", libraryName, name)
		}
	}
	for name, function := range map[string]*uintptr{
		"sord_world_new": &parser.newWorld, "sord_world_free": &parser.freeWorld, "sord_new": &parser.newModel, "sord_free": &parser.freeModel,
		"serd_env_new": &parser.newEnv, "serd_env_free": &parser.freeEnv,
		"sord_new_reader": &parser.newReader, "serd_reader_free": &parser.freeReader, "serd_reader_read_string": &parser.read,
	} {
		if *function = library.Symbol(name); *function == 0 {
			return fmt.Errorf("%s comes without %s: install the package liblilv-0-0", libraryName, name)
		}
	}
	return nil
})

// isTrue reads C's bool, of which only the low byte counts.
func isTrue(result uintptr) bool { return byte(result) != 0 }
