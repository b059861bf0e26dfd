package httpapi

import (
	"net/http"

	"dssihost/internal/control"
	"dssihost/session"
)

func (s *service) meters(*http.Request) (control.Meters, error) { return s.Host.Meters(), nil }

func (s *service) sendMIDI(_ *http.Request, in MIDIMessage) error {
	message := make([]byte, len(in.Bytes))
	for i, value := range in.Bytes {
		if value < 0 || value > 0xff {
			return invalid("%d is no byte: each must be from 0 to 255", value)
		}
		message[i] = byte(value)
	}
	return s.Host.SendMIDI(in.Plugin, message)
}

func (s *service) transport(*http.Request) (control.Transport, error) {
	return s.Host.Status().Transport, nil
}

func (s *service) changeTransport(_ *http.Request, in TransportChange) error {
	if in.Tempo != nil {
		if err := s.Host.SetTempo(*in.Tempo); err != nil {
			return err
		}
	}
	// Stopping first leaves the song exactly where it is sent.
	if in.Playing != nil && !*in.Playing {
		if err := s.Host.Stop(); err != nil {
			return err
		}
	}
	if in.Seconds != nil {
		if err := s.Host.Locate(*in.Seconds); err != nil {
			return err
		}
	}
	if in.Playing != nil && *in.Playing {
		return s.Host.Play()
	}
	return nil
}

func (s *service) selectScene(_ *http.Request, in SceneChoice) (SceneChoice, error) {
	if err := s.Host.SelectScene(in.Scene); err != nil {
		return SceneChoice{}, err
	}
	return SceneChoice{Scene: s.Host.Status().Scene}, nil
}

func (s *service) learn(_ *http.Request, in Learning) error {
	if in.Target == "" {
		return invalid(`"target" is empty: name one, or cancel with DELETE`)
	}
	return s.Host.Learn(in.Target)
}

func (s *service) addMapping(_ *http.Request, in NewMapping) error {
	kind, known := map[string]session.SourceKind{
		"cc": session.SourceCC, "cc14": session.SourceCC14, "nrpn": session.SourceNRPN, "note": session.SourceNote,
	}[in.Kind]
	if !known {
		return invalid(`"kind" must be cc, cc14, nrpn or note, not %q`, in.Kind)
	}
	return s.Host.AddMapping(session.Mapping{
		Source: session.Source{Kind: kind, Channel: in.Channel, Number: in.Number},
		To:     in.To, Range: in.Range, Pickup: in.Pickup, Toggle: in.Toggle,
	})
}
