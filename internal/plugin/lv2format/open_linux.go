package lv2format

import (
	"errors"

	"dssihost/internal/plugin"
)

// Format implements plugin.Format.
type Format struct{}

// New returns a format with no bundle open.
func New() *Format { return &Format{} }

// Name implements plugin.Format.
func (*Format) Name() string { return kindLV2 }

// Open implements plugin.Format.
func (*Format) Open(_, _ []byte) (plugin.Plugin, error) {
	return nil, errors.New("LV2 plugins can be listed, but not played")
}
