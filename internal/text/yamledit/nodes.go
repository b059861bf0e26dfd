package yamledit

import (
	"encoding/base64"
	"strings"

	"gopkg.in/yaml.v3"
)

// Resolve returns what an alias stands for, and any other node itself.
func Resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// IsMergeKey reports whether a key is <<.
func IsMergeKey(key *yaml.Node) bool { return key.Tag == "!!merge" }

// ScalarText returns a scalar as it was typed, whatever type YAML would give it, or
// the bytes of a !!binary one. It fails only if that is not base64.
func ScalarText(node *yaml.Node) (string, error) {
	if node.Tag != "!!binary" {
		return node.Value, nil
	}
	data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(node.Value), ""))
	return string(data), err
}

// isEmpty is true of a value that takes up no text.
func isEmpty(node *yaml.Node) bool {
	return node.Kind == yaml.ScalarNode && node.Value == "" && node.Style&^yaml.TaggedStyle == 0
}

func isFlow(node *yaml.Node) bool { return node.Style&yaml.FlowStyle != 0 }
