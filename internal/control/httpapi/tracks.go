package httpapi

import (
	"net/http"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/media/midi"
	"dssihost/session"
)

func (s *service) track(r *http.Request) (control.Track, error) {
	return s.findTrack(r.PathValue("track"))
}

func (s *service) findTrack(name string) (control.Track, error) {
	status := s.Host.Status()
	var names []string
	for _, track := range append(status.Tracks, status.Master) {
		if strings.EqualFold(track.Name, name) {
			return track, nil
		}
		names = append(names, track.Name)
	}
	return control.Track{}, refuse(http.StatusNotFound, "there is no track %q; there are %s", name, strings.Join(names, ", "))
}

func (s *service) addTrack(_ *http.Request, in NewTrack) (control.Track, error) {
	track := session.NewTrack(in.Name)
	route, err := in.route(track.MIDI)
	if err != nil {
		return control.Track{}, err
	}
	override(&track.To, route.To)
	override(&track.Input, route.Input)
	override(&track.Sends, route.Sends)
	override(&track.MIDI, route.MIDI)
	if err := s.Host.AddTrack(track, indexOrLast(in.Index)); err != nil {
		return control.Track{}, err
	}
	return s.findTrack(in.Name)
}

func (s *service) routeTrack(r *http.Request, in TrackRoute) (control.Track, error) {
	track, err := s.track(r)
	if err != nil {
		return track, err
	}
	now := track.MIDI
	zone, err := ZoneChange{&now.Channels, &now.Keys, &now.Velocity, &now.Transpose}.apply(session.Zone{})
	if err != nil {
		return track, err
	}
	route, err := in.route(zone)
	if err != nil {
		return track, err
	}
	if err := s.Host.RouteTrack(track.Name, route); err != nil {
		return track, err
	}
	return s.track(r)
}

func (s *service) moveTrack(r *http.Request, in TrackMove) error {
	return s.Host.MoveTrack(r.PathValue("track"), in.Index)
}

// route turns the request into the host's terms, for a track whose MIDI zone is zone.
func (in TrackRoute) route(zone session.Zone) (control.Route, error) {
	route := control.Route{To: in.To, Input: in.Input}
	if in.Sends != nil {
		var sends []session.Send
		for _, send := range *in.Sends {
			sends = append(sends, session.Send{To: send.To, Gain: send.Gain})
		}
		route.Sends = &sends
	}
	if in.MIDI == nil {
		return route, nil
	}
	zone, err := in.MIDI.apply(zone)
	route.MIDI = &zone
	return route, err
}

func (in ZoneChange) apply(zone session.Zone) (session.Zone, error) {
	if in.Channels != nil {
		zone.Channels = 0
		for _, channel := range *in.Channels {
			if channel < 1 || channel > midi.ChannelCount {
				return zone, invalid("there is no MIDI channel %d: they go from 1 to %d", channel, midi.ChannelCount)
			}
			zone.Channels |= 1 << (channel - 1)
		}
	}
	if in.Keys != nil {
		zone.KeyLow, zone.KeyHigh = in.Keys[0], in.Keys[1]
	}
	if in.Velocity != nil {
		zone.VelocityLow, zone.VelocityHigh = in.Velocity[0], in.Velocity[1]
	}
	override(&zone.Transpose, in.Transpose)
	return zone, nil
}

func override[T any](value, with *T) {
	if with != nil {
		*value = *with
	}
}

func indexOrLast(index *int) int {
	last := -1
	override(&last, index)
	return last
}
