package demo

import (
	"context"
	"strconv"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
)

// replan is an account with the view that it left.
type replan struct {
	desk.Replan
	view *desk.View
}

// show takes turns with the daemon: one change, then the replan that answers it.
type show struct {
	*narrator
	trickle  *trickle
	producer *produce.Producer
	sent     int
}

func (s *show) play(ctx context.Context, replans <-chan replan, every time.Duration) error {
	var latest *desk.View
	var due <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return nil
		case r := <-replans:
			s.tell(r)
			latest = r.view
			if due == nil && every > 0 {
				due = time.After(every)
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

func (s *show) send(ctx context.Context, events ...roster.Event) error {
	now := time.Now()
	for i := range events {
		s.sent++
		events[i].Source = sample.Source
		events[i].ID = "demo-" + strconv.Itoa(s.sent)
		events[i].Time = now
	}
	return s.producer.Events(ctx, events...)
}
