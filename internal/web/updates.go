package web

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"
	"weak"

	"github.com/rosterd/rosterd/internal/desk"
)

const (
	updatesPath = "/api/v1/updates"
	// heartbeat keeps proxies from closing a quiet stream, and lets the board notice a dead one.
	heartbeat = 15 * time.Second
)

// announced is the view that a stream last told of, by desk. A stream that is stuck must not keep a view in memory.
type announced map[string]weak.Pointer[desk.View]

// serveUpdates sends a server-sent event for each desk at once, and again whenever its view is
// replaced. A slow reader misses views in between, never the last.
func (s *Site) serveUpdates(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	if r.Method == http.MethodHead {
		return
	}
	ctx, leave := s.streams.join(r.Context(), s.sender.limits.streams)
	defer leave()
	stream := http.NewResponseController(w)
	beat := time.NewTicker(heartbeat)
	defer beat.Stop()
	sent := announced{}
	for {
		events, changed := s.eventsSince(sent)
		_ = stream.SetWriteDeadline(time.Now().Add(s.sender.limits.deadline))
		_, _ = w.Write(events) // Flush gives the same error
		if err := stream.Flush(); err != nil {
			return
		}
		select {
		case <-changed:
		case <-beat.C:
		case <-s.closed:
			return
		case <-ctx.Done():
			return
		}
	}
}

// eventsSince also notes in sent what it tells of.
func (s *Site) eventsSince(sent announced) (events []byte, changed <-chan struct{}) {
	views, changed := s.latest()
	for name := range sent {
		if views[name] == nil {
			delete(sent, name)
		}
	}
	for name, view := range views {
		if sent[name].Value() != view {
			data, _ := json.Marshal(stampOf(view))
			events = fmt.Appendf(events, "event: view\ndata: %s\n\n", data)
			sent[name] = weak.Make(view)
		}
	}
	return fmt.Appendf(events, "event: alive\ndata: %d\n\n", len(views)), changed
}

// streams are the open streams, oldest first. Their events are so small that it takes hours to see that a client has
// stopped reading, so their number is bounded too. The oldest makes way, and connects again if it is alive.
type streams struct {
	mu   sync.Mutex
	open []*context.CancelFunc
}

func (s *streams) join(ctx context.Context, most int) (joined context.Context, leave func()) {
	joined, end := context.WithCancel(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.open) >= most {
		(*s.open[0])()
		s.open = slices.Delete(s.open, 0, 1)
	}
	s.open = append(s.open, &end)
	return joined, func() {
		end()
		s.mu.Lock()
		defer s.mu.Unlock()
		s.open = slices.DeleteFunc(s.open, func(other *context.CancelFunc) bool { return other == &end })
	}
}
