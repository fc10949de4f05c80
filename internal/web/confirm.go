package web

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/overrule"
)

const (
	// keptConfirmations is how many keys a desk remembers. An older one is judged afresh, by what it expects.
	keptConfirmations = 500
	maxKeyBytes       = 100
	sendTimeout       = 15 * time.Second
	effectTimeout     = 10 * time.Second
)

// confirmations are one desk's. They run one at a time, each until its effect is shown, so that none is judged
// on a roster that another is about to change, and a repeat waits for the first answer.
type confirmations struct {
	sync.Mutex
	latest []*confirmation
}

type confirmation struct {
	key, command string
	// planner has the roster as it was before the order. Both go once there is an answer, since a roster is large.
	planner overrule.Planner
	order   overrule.Order
	// answer is nil until the broker has acknowledged the events.
	answer *confirmed
}

type confirmed struct {
	overrule.Report
	Command  string `json:"command"`
	Sent     bool   `json:"sent"`
	Revision int64  `json:"revision"`
	Pending  bool   `json:"pending,omitempty"`
}

func (s *Site) serveConfirm(w http.ResponseWriter, r request, body posted) error {
	if body.Key == "" || body.Expect == "" || len(body.Key) > maxKeyBytes {
		return refusal{http.StatusBadRequest, "give the key and expect of the action's dry run, from " + previewPath}
	}
	found, _ := s.confirmations.LoadOrStore(r.view.Desk, &confirmations{})
	all := found.(*confirmations)
	all.Lock()
	defer all.Unlock()
	// The roster may have moved on during the wait.
	r, err := s.newRequest(r.Request)
	if err != nil {
		return err
	}
	planner := s.planner(r.Context(), r)
	user, _, _ := r.BasicAuth()
	planner.Actor = cmp.Or(strings.TrimSpace(body.Actor), user, "board")

	at := slices.IndexFunc(all.latest, func(c *confirmation) bool { return c.key == body.Key })
	if at < 0 {
		order, asShown, err := judge(planner, body)
		if err != nil {
			return unworkable(err)
		}
		if !asShown {
			return s.refuseOutdated(w, r, body.Action)
		}
		fresh := &confirmation{key: body.Key, command: s.commandFor(r, body.Action), planner: planner, order: order}
		all.latest = append(all.latest[max(0, len(all.latest)+1-keptConfirmations):], fresh)
		at = len(all.latest) - 1
	}
	c := all.latest[at]
	if c.command != s.commandFor(r, body.Action) {
		return refusal{http.StatusUnprocessableEntity, "key: it has been used for another action"}
	}
	if c.answer == nil {
		// A browser that goes away must not leave it unknown whether the events were sent.
		if err := s.carryOut(context.WithoutCancel(r.Context()), c); err != nil {
			return err
		}
		c.planner = overrule.Planner{}
		c.order = overrule.Order{}
	}
	return writeJSON(w, c.answer)
}

// judge writes the order afresh, and reports whether it would still do what its dry run showed.
func judge(planner overrule.Planner, body posted) (overrule.Order, bool, error) {
	order, err := planner.Write(body.Action)
	if err != nil {
		return order, false, err
	}
	digest, err := planner.Digest(order)
	if err == nil && digest == body.Expect && order.Blocked != "" {
		err = overrule.Moot(order.Blocked)
	}
	return order, digest == body.Expect, err
}

func (s *Site) refuseOutdated(w http.ResponseWriter, r request, action overrule.Action) error {
	fresh, err := s.preview(r, action)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(http.StatusConflict)
	return json.NewEncoder(w).Encode(struct {
		Error   string  `json:"error"`
		Preview preview `json:"preview"`
	}{"The roster has changed since the dry run, so nothing was sent. This is what would happen now.", fresh})
}

// carryOut sends the same events on each try, so the daemon takes those of a try that only seemed to fail for repeats.
func (s *Site) carryOut(ctx context.Context, c *confirmation) error {
	planner := c.planner
	name := planner.View.Desk
	input, known := s.actions.Inputs[name]
	if !known {
		return refusal{http.StatusServiceUnavailable, "this board has no broker"}
	}
	sending, stop := context.WithTimeout(ctx, sendTimeout)
	defer stop()
	if err := input.Send(sending, c.order.Events); err != nil {
		message := fmt.Sprintf("The broker has not confirmed the events, and it is safe to confirm again: %v", err)
		return refusal{http.StatusServiceUnavailable, message}
	}
	waiting, stop := context.WithTimeout(ctx, effectTimeout)
	defer stop()
	replan, err := planner.Await(waiting, c.order, func(context.Context) (*desk.View, error) { return s.view(name) })
	c.answer = &confirmed{
		Report: planner.Report(c.order, replan, false), Command: c.command,
		Sent: true, Revision: replan.Revision, Pending: err != nil,
	}
	if c.answer.Pending {
		c.answer.Summary = "It is sent, but the daemon has not shown its effect yet."
		c.answer.Uncovered = []overrule.FixtureLine{}
	}
	if s.actions.Log != nil {
		first := c.order.Events[0]
		s.actions.Log.Info("sent an action from the board", "desk", name, "actor", first.Actor, "event", first.ID,
			"events", len(c.order.Events), "revision", replan.Revision)
	}
	return nil
}
