package httpapi

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi/web"
)

// nobody is the origin of every request: a stream shows a client its own changes too.
const nobody control.Origin = 0

// service holds what the routes work on.
type service struct {
	Backend
	eventStreams streamLimit
	audioStreams streamLimit
}

func newService(backend Backend) *service {
	return &service{
		Backend:      backend,
		eventStreams: make(streamLimit, maxEventStreams),
		audioStreams: make(streamLimit, maxAudioStreams),
	}
}

// methods holds one path's handlers.
type methods map[string]handler

// routes returns all that openapi.yaml describes, by path.
func (s *service) routes() map[string]methods {
	const get, put, post, patch, remove = http.MethodGet, http.MethodPut, http.MethodPost, http.MethodPatch, http.MethodDelete
	host := s.Host
	return map[string]methods{
		"/metrics":               {get: s.metrics},
		Prefix + "/openapi.yaml": {get: openAPIYAML},
		Prefix + "/openapi.json": {get: openAPIJSON},
		Prefix + "/status":       {get: view(s, func(status control.Status) control.Status { return status })},
		Prefix + "/meters":       {get: query(s.meters)},
		Prefix + "/events":       {get: s.eventStreams.limit(s.events)},
		Prefix + "/audio":        {get: s.audioStreams.limit(s.audio)},
		Prefix + "/catalog":      {get: query(s.installed)},

		Prefix + "/values/{target...}": {get: query(s.value), put: exchange(http.StatusOK, s.setValue)},
		Prefix + "/midi":               {post: command(s.sendMIDI)},
		Prefix + "/panic":              {post: action(func() error { host.Panic(); return nil })},
		Prefix + "/transport":          {get: query(s.transport), patch: command(s.changeTransport)},

		Prefix + "/tracks": {
			get:  view(s, func(status control.Status) []control.Track { return status.Tracks }),
			post: exchange(http.StatusCreated, s.addTrack),
		},
		Prefix + "/tracks/{track}": {
			get:    query(s.track),
			patch:  exchange(http.StatusOK, s.routeTrack),
			remove: actionOn("track", host.RemoveTrack),
		},
		Prefix + "/tracks/{track}/move": {post: command(s.moveTrack)},

		Prefix + "/plugins": {
			get:  view(s, func(status control.Status) []control.Plugin { return status.Plugins }),
			post: exchange(http.StatusCreated, s.addPlugin),
		},
		Prefix + "/plugins/{id}":                    {get: query(s.plugin), remove: actionOn("id", host.RemovePlugin)},
		Prefix + "/plugins/{id}/move":               {post: command(s.movePlugin)},
		Prefix + "/plugins/{id}/program":            {put: command(s.selectProgram)},
		Prefix + "/plugins/{id}/presets":            {post: exchange(http.StatusCreated, s.savePreset)},
		Prefix + "/plugins/{id}/configure":          {post: exchange(http.StatusOK, s.configure)},
		Prefix + "/plugins/{id}/configure/{key...}": {remove: command(s.removeKey)},
		Prefix + "/plugins/{id}/gui":                {get: query(s.window), put: command(s.showWindow)},
		Prefix + "/plugins/{id}/isolation":          {put: command(s.isolate)},
		Prefix + "/plugins/{id}/restart":            {post: actionOn("id", host.Restart)},

		Prefix + "/scene": {
			get:  view(s, func(status control.Status) SceneChoice { return SceneChoice{Scene: status.Scene} }),
			post: exchange(http.StatusOK, s.selectScene),
		},
		Prefix + "/scenes":         {get: view(s, func(status control.Status) []string { return status.Scenes })},
		Prefix + "/scenes/{scene}": {put: actionOn("scene", host.CaptureScene), remove: actionOn("scene", host.RemoveScene)},

		Prefix + "/mappings": {
			get:  view(s, func(status control.Status) []control.Mapping { return status.Mappings }),
			post: command(s.addMapping),
		},
		Prefix + "/mappings/{target...}": {remove: actionOn("target", host.Unmap)},
		Prefix + "/learn":                {put: command(s.learn), remove: action(func() error { return host.Learn("") })},

		Prefix + "/recording": {post: exchange(http.StatusCreated, s.record), remove: action(host.StopRecording)},
		Prefix + "/save":      {post: action(host.Save)},
		Prefix + "/reload":    {post: action(host.Reload)},
		Prefix + "/panel":     {post: action(host.OpenPanel)},
		Prefix + "/quit":      {post: action(func() error { host.Quit(); return nil })},
	}
}

func (s *service) handler(guard guard) http.Handler {
	mux := http.NewServeMux()
	for path, methods := range s.routes() {
		mux.Handle(path, guard.admit(methods.dispatch))
	}
	mux.Handle("/api/", guard.admit(func(_ http.ResponseWriter, r *http.Request) error {
		return refuse(http.StatusNotFound, "there is no route %s; %s/openapi.yaml lists them all", r.URL.Path, Prefix)
	}))
	mux.Handle("/", web.Handler())
	return mux
}

// dispatch does ServeMux's choice of method, because that refuses in plain text.
func (m methods) dispatch(w http.ResponseWriter, r *http.Request) error {
	if handle, found := m[r.Method]; found {
		return handle(w, r)
	}
	allowed := strings.Join(slices.Sorted(maps.Keys(m)), ", ")
	w.Header().Set("Allow", allowed)
	return refuse(http.StatusMethodNotAllowed, "%s takes %s, not %s", r.URL.Path, allowed, r.Method)
}

// view answers with a part of the status.
func view[Part any](s *service, part func(control.Status) Part) handler {
	return query(func(*http.Request) (Part, error) { return part(s.Host.Status()), nil })
}
