// Package web shows each desk's latest view over HTTP: the board, a JSON API, CSV and calendars.
// It changes a roster only as a command does, by sending events.
package web

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
)

// Site serves the board and the API. Its methods may be called from any goroutine.
type Site struct {
	token  string
	routes http.Handler
	now    func() time.Time
	closed chan struct{}
	close  func()

	sender  *sender
	streams streams

	metricsToken string
	actions      Actions
	// dryRuns holds one place, so that readers cannot take the processor from the desks.
	dryRuns chan struct{}
	// confirmations has a *confirmations for each desk.
	confirmations sync.Map

	mu    sync.Mutex
	views map[string]*desk.View
	// changed is closed and replaced with each new view, so that no reader can hold up a desk.
	changed chan struct{}
}

// New returns a site that shows no desk yet. The token may be empty: see Guard.
func New(token string) *Site {
	s := &Site{
		token: token, now: time.Now, closed: make(chan struct{}), views: map[string]*desk.View{},
		changed: make(chan struct{}), dryRuns: make(chan struct{}, 1),
	}
	s.close = sync.OnceFunc(func() { close(s.closed) })
	s.sender = newSender(defaultSendLimits())
	s.routes = s.newRoutes()
	return s
}

// Show makes the view its desk's latest. It returns at once, so it can be a desk.Observer's View.
func (s *Site) Show(view *desk.View) { s.change(func() { s.views[view.Desk] = view }) }

// Forget stops showing a desk that this daemon has given up.
func (s *Site) Forget(desk string) { s.change(func() { delete(s.views, desk) }) }

// Close ends the live streams, which http.Server.Shutdown would wait for.
func (s *Site) Close() { s.close() }

func (s *Site) change(apply func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	apply()
	close(s.changed)
	s.changed = make(chan struct{})
}

// latest returns the views, and a channel that is closed once they are out of date.
func (s *Site) latest() (map[string]*desk.View, <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return maps.Clone(s.views), s.changed
}

// view is that of the named desk. With no name it is the only desk's, or that of the desk named default.
func (s *Site) view(name string) (*desk.View, error) {
	views, _ := s.latest()
	names := slices.Sorted(maps.Keys(views))
	switch {
	case len(views) == 0:
		return nil, refusal{
			http.StatusServiceUnavailable, "this daemon shows no desk yet: it is starting, or is a standby",
		}
	case name == "" && len(views) == 1:
		name = names[0]
	case name == "":
		name = desk.DefaultSettings().Name
	}
	view, shown := views[name]
	if !shown {
		message := fmt.Sprintf("this daemon has no desk named %.60q: it shows %s", name, strings.Join(names, ", "))
		return nil, refusal{http.StatusNotFound, message}
	}
	return view, nil
}

// ServeHTTP answers for the board, /assets/, /api/v1/ and the feeds. It checks no token: see Guard.
func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Cache-Control", "no-store")
	header.Set("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("X-Content-Type-Options", "nosniff")
	if serve, posted := s.postHandlers()[r.URL.EscapedPath()]; posted {
		s.servePost(w, r, serve)
		return
	}
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		header.Set("Allow", "GET, HEAD")
		refuse(w, http.StatusMethodNotAllowed, "this route is read-only: "+confirmPath+" takes actions")
		return
	}
	if r.URL.Path == updatesPath {
		s.routes.ServeHTTP(w, r)
		return
	}
	s.sender.serve(w, r, s.routes)
}
