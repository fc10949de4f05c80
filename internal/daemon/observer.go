package daemon

import (
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

// observer passes what one run of the desk does on to the status, the metrics and the board.
func (s *supervisor) observer() desk.Observer {
	d, reading := s.daemon, false
	return desk.Observer{
		Event: func(_ roster.Event, outcome horizon.Outcome) {
			if !reading { // whatever was down is back, though a backlog may keep the desk from being ready
				reading = true
				s.enter(StateStarting, nil)
			}
			d.metrics.events.WithLabelValues(s.desk.Name, string(outcome)).Inc()
		},
		Consuming: func() {
			reading = true
			s.enter(StateConsuming, nil)
			s.desk.AcceptLoss = false // the loss that was known at the start is accepted, and no later one
		},
		View: func(view *desk.View) {
			s.update(func() { s.view = view })
			d.site.Show(view)
		},
		Outbox:              func(depth int) { s.update(func() { s.outbox = depth }) },
		RejectedWriteFailed: d.metrics.rejectedWrites.WithLabelValues(s.desk.Name).Inc,
		Replan: func(replan desk.Replan) {
			s.update(func() { s.lastReplan = time.Now() })
			d.metrics.replanned(s.desk.Name, replan)
			if d.OnReplan != nil && s.view != nil {
				d.OnReplan(replan, s.view)
			}
		},
	}
}
