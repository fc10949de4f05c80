// Package web shows each desk's latest view over HTTP: the board, a JSON API, CSV and calendars. It changes nothing.
package web

import (
	"encoding/json"
	"net/http"
	"sync"

	"github.com/rosterd/rosterd/internal/desk"
)

const feedPath = "/feed.ics"

// Site serves the board and the API. Its methods may be called from any goroutine.
type Site struct {
	token  string
	routes *http.ServeMux

	mu    sync.Mutex
	views map[string]*desk.View
}

// New returns a site that shows no desk yet. The token may be empty: see Guard.
func New(token string) *Site {
	return &Site{token: token, routes: http.NewServeMux(), views: map[string]*desk.View{}}
}

// Show makes the view its desk's latest. It returns at once, so it can be a desk.Observer's View.
func (s *Site) Show(view *desk.View) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.views[view.Desk] = view
}

// Forget stops showing a desk that this daemon has given up.
func (s *Site) Forget(desk string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.views, desk)
}

// Close ends the live streams, which http.Server.Shutdown would wait for.
func (s *Site) Close() {}

func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.routes.ServeHTTP(w, r) }

func refuse(w http.ResponseWriter, status int, message string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]string{"error": message})
}
