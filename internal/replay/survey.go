package replay

import (
	"context"
	"time"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// survey is what a first pass tells of a log, before any desk sees it.
type survey struct {
	// start is where the clock starts, and is zero with no valid event. last is the latest event's time.
	start, last time.Time
	// end is about when the last shift will be over.
	end time.Time
	// busiest is noon of the day for which the most fixtures were announced.
	busiest roster.Minute
	// final is nil unless something needs it, since it grows with the log.
	final *finalFacts
}

func (r *run) survey(ctx context.Context) (survey, error) {
	var s survey
	var times []time.Time
	err := r.eachEvent(ctx, func(event roster.Event) bool {
		times = append(times, event.Time)
		return len(times) < latest.OpeningSample
	})
	if r.Hindsight || r.Actual != "" {
		s.final = newFinalFacts()
	}
	if err != nil || len(times) == 0 {
		return s, err
	}

	clock := latest.NewClock(times, r.Ours.MaxGap)
	s.start = clock.Now
	announced := map[roster.Minute]int{}
	err = r.eachEvent(ctx, func(event roster.Event) bool {
		if err := clock.Admit(event.Time); err != nil {
			return true
		}
		r.Progress.Update(-1, "reading the log: %s", clock.Now.Format(time.DateOnly))
		if s.final != nil {
			s.final.apply(event)
		}
		switch fact := event.Fact.(type) {
		case roster.Availability:
			if end := fact.End.Time(); end.After(s.end) && end.Sub(clock.Now) <= clock.MaxGap {
				s.end = end
			}
		case roster.Fixture:
			year, month, date := fact.Start.Time().In(r.Ours.Settings.Horizon.Location).Date()
			noon := roster.Floor(time.Date(year, month, date, 12, 0, 0, 0, r.Ours.Settings.Horizon.Location))
			announced[noon]++
			if announced[noon] > announced[s.busiest] {
				s.busiest = noon
			}
		}
		return true
	})
	s.last = clock.Now
	if s.last.After(s.end) {
		s.end = s.last
	}
	return s, err
}

// eachEvent gives the log's valid events for as long as visit returns true.
func (r *run) eachEvent(ctx context.Context, visit func(roster.Event) bool) error {
	log, err := openLines(r.path, r.name)
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	for ctx.Err() == nil {
		record, err := log.next()
		if err != nil || record == nil || record.Event != nil && !visit(*record.Event) {
			return err
		}
	}
	return errInterrupted
}
