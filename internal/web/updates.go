package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
)

const (
	// heartbeat keeps proxies from closing a quiet stream, and lets the board notice a dead one.
	heartbeat    = 15 * time.Second
	writeTimeout = 30 * time.Second
)

// serveUpdates sends a server-sent event for each desk at once, and again whenever its view is
// replaced. A slow reader misses views in between, never the last.
func (s *Site) serveUpdates(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	if r.Method == http.MethodHead {
		return
	}
	stream := http.NewResponseController(w)
	beat := time.NewTicker(heartbeat)
	defer beat.Stop()
	var sent map[string]*desk.View
	for {
		views, changed := s.latest()
		_ = stream.SetWriteDeadline(time.Now().Add(writeTimeout))
		for name, view := range views {
			if view != sent[name] {
				data, _ := json.Marshal(stampOf(view))
				fmt.Fprintf(w, "event: view\ndata: %s\n\n", data)
			}
		}
		fmt.Fprintf(w, "event: alive\ndata: %d\n\n", len(views))
		sent = views
		if err := stream.Flush(); err != nil {
			return
		}
		select {
		case <-changed:
		case <-beat.C:
		case <-s.closed:
			return
		case <-r.Context().Done():
			return
		}
	}
}
