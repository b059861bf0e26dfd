package lv2format

// The name spaces of the specification.
const (
	nsRDF     = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	nsRDFS    = "http://www.w3.org/2000/01/rdf-schema#"
	nsXSD     = "http://www.w3.org/2001/XMLSchema#"
	nsDOAP    = "http://usefulinc.com/ns/doap#"
	nsLV2     = "http://lv2plug.in/ns/lv2core#"
	nsAtom    = "http://lv2plug.in/ns/ext/atom#"
	nsBuffer  = "http://lv2plug.in/ns/ext/buf-size#"
	nsGroups  = "http://lv2plug.in/ns/ext/port-groups#"
	nsLog     = "http://lv2plug.in/ns/ext/log#"
	nsMIDI    = "http://lv2plug.in/ns/ext/midi#"
	nsOptions = "http://lv2plug.in/ns/ext/options#"
	nsParam   = "http://lv2plug.in/ns/ext/parameters#"
	nsPatch   = "http://lv2plug.in/ns/ext/patch#"
	nsPreset  = "http://lv2plug.in/ns/ext/presets#"
	nsProps   = "http://lv2plug.in/ns/ext/port-props#"
	nsResize  = "http://lv2plug.in/ns/ext/resize-port#"
	nsState   = "http://lv2plug.in/ns/ext/state#"
	nsTime    = "http://lv2plug.in/ns/ext/time#"
	nsUnits   = "http://lv2plug.in/ns/extensions/units#"
	nsURID    = "http://lv2plug.in/ns/ext/urid#"
	nsWorker  = "http://lv2plug.in/ns/ext/worker#"
)

const (
	rdfType   = nsRDF + "type"
	rdfsLabel = nsRDFS + "label"
)
