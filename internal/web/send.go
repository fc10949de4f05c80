package web

import (
	"bytes"
	"context"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"time"
)

// sendLimits bound what clients that do not read can make the daemon hold.
type sendLimits struct {
	// making is how many answers are made at once. One takes several times its own size until it is done.
	making int
	// bytes is how much may be on its way to all clients together. One answer is let through whatever its size.
	bytes int
	// deadline is how long a client has to read an answer.
	deadline time.Duration
	// stall is how long a client may read nothing while others wait for the room that its answer takes.
	stall time.Duration
	// streams is how many streams of updates are kept open.
	streams int
}

func defaultSendLimits() sendLimits {
	return sendLimits{making: 4, bytes: 64 << 20, deadline: 30 * time.Second, stall: time.Second, streams: 1000}
}

const chunkBytes = 32 << 10

// sender makes each answer whole and then sends it, so that a slow client holds its bytes and nothing else: no view,
// no compressor, and no place among those that are being made.
type sender struct {
	limits sendLimits
	making chan struct{}

	mu         sync.Mutex
	deliveries map[*delivery]bool
	held       int
	// freed is closed and replaced whenever a delivery ends.
	freed chan struct{}
}

// delivery is an answer on its way.
type delivery struct {
	size    int
	control *http.ResponseController
	// progress is when the client last took a chunk. The sender's lock guards it.
	progress time.Time
}

func newSender(limits sendLimits) *sender {
	return &sender{
		limits: limits, making: make(chan struct{}, limits.making), deliveries: map[*delivery]bool{},
		freed: make(chan struct{}),
	}
}

func (s *sender) serve(w http.ResponseWriter, r *http.Request, handler http.Handler) {
	d := &delivery{control: http.NewResponseController(w)}
	status, body, made := s.make(w.Header(), r, handler, d)
	if !made {
		return
	}
	defer s.release(d)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	for chunk := range slices.Chunk(body, chunkBytes) {
		if _, err := w.Write(chunk); err != nil {
			return
		}
		s.noteProgress(d)
	}
}

// make reports false where the client has gone. It keeps its place until there is room for what it made.
func (s *sender) make(
	header http.Header, r *http.Request, handler http.Handler, d *delivery,
) (status int, body []byte, made bool) {
	select {
	case s.making <- struct{}{}:
		defer func() { <-s.making }()
	case <-r.Context().Done():
		return 0, nil, false
	}
	answer := &heldAnswer{header: header, status: http.StatusOK}
	handler.ServeHTTP(answer, r)
	d.size = answer.Cap()
	return answer.status, answer.Bytes(), s.admit(r.Context(), d)
}

func (s *sender) admit(ctx context.Context, d *delivery) bool {
	for {
		freed, admitted := s.tryToAdmit(d)
		if admitted {
			return true
		}
		select {
		case <-freed:
		case <-time.After(s.limits.stall / 4):
		case <-ctx.Done():
			return false
		}
	}
}

// tryToAdmit cuts off stalled clients where there is no room, so that they cannot keep out those who read.
func (s *sender) tryToAdmit(d *delivery) (freed <-chan struct{}, admitted bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	// An answer of one chunk goes straight into the socket's buffer.
	if s.held == 0 || d.size <= chunkBytes || s.held+d.size <= s.limits.bytes {
		d.progress = now
		_ = d.control.SetWriteDeadline(now.Add(s.limits.deadline)) // only a test's recorder has none
		s.deliveries[d] = true
		s.held += d.size
		return nil, true
	}
	for other := range s.deliveries {
		if now.Sub(other.progress) > s.limits.stall {
			_ = other.control.SetWriteDeadline(now)
		}
	}
	return s.freed, false
}

func (s *sender) noteProgress(d *delivery) {
	s.mu.Lock()
	defer s.mu.Unlock()
	d.progress = time.Now()
}

func (s *sender) release(d *delivery) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.deliveries, d)
	s.held -= d.size
	close(s.freed)
	s.freed = make(chan struct{})
}

// heldAnswer is a ResponseWriter that keeps what it is given.
type heldAnswer struct {
	bytes.Buffer
	header http.Header
	status int
}

func (a *heldAnswer) Header() http.Header { return a.header }

func (a *heldAnswer) WriteHeader(status int) { a.status = status }
