package demo

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
)

const (
	eventPrefix = "demo-"
	// plannersTurn is how long the demo holds its own changes back after somebody else has made one.
	plannersTurn = 5 * time.Minute
)

// replan is an account with the view that it left.
type replan struct {
	desk.Replan
	view *desk.View
}

// show takes turns with the daemon: one change, then the replan that answers it.
type show struct {
	*narrator
	trickle       *trickle
	producer      *produce.Producer
	sent, replans int
	// sentAt is the time of the last change.
	sentAt time.Time
}

func (s *show) play(ctx context.Context, replans <-chan replan, every time.Duration) error {
	var latest *desk.View
	var due <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return nil
		case r := <-replans:
			answered := s.answers(r)
			s.tell(r, answered)
			latest = r.view
			if answered && due == nil && every > 0 {
				due = time.After(every)
			}
			if every > 0 && hasOtherCause(r.Replan) {
				s.giveWay()
				due = time.After(max(every, plannersTurn))
			}
		case <-due:
			due = nil
			event, news := s.trickle.next(latest, s.words(latest), roster.Floor(time.Now()))
			if news != "" {
				s.announce(news)
				if err := s.send(ctx, event); err != nil {
					return err
				}
			}
		}
	}
}

func hasOtherCause(r desk.Replan) bool {
	for event := range r.Causes {
		if !strings.HasPrefix(event, eventPrefix) {
			return true
		}
	}
	return false
}

// answers reports whether a replan has dealt with the last change. An earlier search may end after that change is sent,
// and the roster that is adopted at the start goes out before the week has been searched.
func (s *show) answers(r replan) bool {
	s.replans++
	return s.replans > 1 && !r.view.Pending && !r.At.Before(s.sentAt.Truncate(time.Second))
}

func (s *show) send(ctx context.Context, events ...roster.Event) error {
	s.sentAt = time.Now()
	for i := range events {
		s.sent++
		events[i].Source = sample.Source
		events[i].ID = eventPrefix + strconv.Itoa(s.sent)
		events[i].Time = s.sentAt
	}
	return s.producer.Events(ctx, events...)
}
