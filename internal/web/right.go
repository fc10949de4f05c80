package web

import (
	"context"
	"log/slog"
	"net/http"
	"net/url"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Actions says who may act, and where their events go.
type Actions struct {
	// Token is http.planner_token, and may be empty.
	Token string
	// EmbeddedBroker says that anybody on this machine can send events already, since that broker has no passwords.
	EmbeddedBroker bool
	// Inputs is by desk.
	Inputs map[string]Input
	Log    *slog.Logger
}

// Input is a desk's input topics.
type Input interface {
	// Send writes events so that they make one revision. Sending the same ones again is safe.
	Send(ctx context.Context, events []roster.Event) error
	Read(ctx context.Context, each func(roster.Event)) error
}

// AllowActions turns the actions on, for those who have the right. Call it before the site serves.
func (s *Site) AllowActions(actions Actions) { s.actions = actions }

// What a request may do about actions.
const (
	mayAct     = "act"
	needsToken = "token"
	mayCopy    = "copy"
)

type right struct {
	Right string `json:"right"`
	Why   string `json:"why,omitempty"`
}

func (s *Site) rightOf(r *http.Request) right {
	switch {
	case presents(r, s.actions.Token):
		return right{Right: mayAct}
	case s.actions.Token != "":
		return right{needsToken, "To act from the board, give the planner's token (http.planner_token)."}
	case s.actions.EmbeddedBroker && r.Context().Value(openOnLoopback{}) != nil && !passedOn(r):
		return right{Right: mayAct}
	}
	return right{mayCopy, "This board only reads, as http.planner_token is not set."}
}

// passedOn reports whether a proxy has brought the request to loopback from elsewhere. It was set up for readers.
func passedOn(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		if page, err := url.Parse(origin); err != nil || !isLoopback(page.Host) {
			return true
		}
	}
	marks := []string{"Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip"}
	return slices.ContainsFunc(marks, func(name string) bool { return r.Header.Get(name) != "" })
}

func (s *Site) serveRight(w http.ResponseWriter, r *http.Request) { _ = writeJSON(w, s.rightOf(r)) }
