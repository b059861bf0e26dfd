package httpapi

import (
	"encoding/json"
	"net/http"
	"strings"

	"dssihost/internal/control"
)

// NumberOrText is a JSON number, or a string with a value as people write it.
type NumberOrText struct {
	Number float64
	Text   *string
}

// MarshalJSON implements json.Marshaler.
func (v NumberOrText) MarshalJSON() ([]byte, error) {
	if v.Text != nil {
		return json.Marshal(v.Text)
	}
	return json.Marshal(v.Number)
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *NumberOrText) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, &v.Text)
	}
	return json.Unmarshal(data, &v.Number)
}

func (s *service) value(r *http.Request) (Value, error) {
	target := r.PathValue("target")
	value, err := s.Host.Get(target)
	return Value{Target: target, Value: shortest(value)}, err
}

// shortest drops the digits that a float32 gains when widened: 0.1 should not read 0.10000000149011612.
func shortest(value float64) float64 {
	if float64(float32(value)) == value {
		return control.Widen(float32(value))
	}
	return value
}

func (s *service) setValue(r *http.Request, in NewValue) (Value, error) {
	target := r.PathValue("target")
	value, err := s.readValue(target, in.Value)
	if err != nil {
		return Value{}, err
	}
	if err := s.Host.Set(nobody, target, value); err != nil {
		return Value{}, err
	}
	return s.value(r)
}

func (s *service) readValue(target string, value NumberOrText) (float64, error) {
	if value.Text == nil {
		return value.Number, nil
	}
	// The host has the best words for a target that is not there.
	if _, err := s.Host.Get(target); err != nil {
		return 0, err
	}
	name, rest, _ := strings.Cut(target, "/")
	plugin, _ := s.Host.Plugin(name) // the name may be a track's alone
	_, noTrack := s.findTrack(name)
	read := control.ValueReader(plugin, noTrack == nil, rest)
	if read == nil {
		return 0, refuse(http.StatusNotFound, "%s is an output, and cannot be set", target)
	}
	number, err := read(*value.Text)
	if err != nil {
		return 0, invalid("%s %v", target, err)
	}
	return number, nil
}
