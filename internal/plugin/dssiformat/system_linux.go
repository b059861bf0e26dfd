package dssiformat

import "io/fs"

const libraryExtension = ".so"

var rdfFolders = []string{"/usr/local/share/ladspa/rdf", "/usr/share/ladspa/rdf"}

func isProgram(info fs.FileInfo) bool { return info.Mode().IsRegular() && info.Mode()&0o111 != 0 }
