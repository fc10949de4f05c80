package simulation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

const (
	scriptDays = 4
	hour       = roster.Minute(60)
	day        = 24 * hour
)

var opening = time.Date(2026, time.March, 2, 5, 0, 0, 0, time.UTC)

// produced is one record, and when its producer gets the broker's acknowledgement.
type produced struct {
	at    time.Time
	value []byte
	event *roster.Event // nil for a bad one
}

// script writes a few generated days of events, with every kind of change.
type script struct {
	rng     *rand.Rand
	records []produced
	// sick holds when each availability went for good.
	sick map[string]time.Time
}

func newScript(rng *rand.Rand) *script {
	s := &script{rng: rng, sick: map[string]time.Time{}}
	midnight, groups := roster.Floor(opening.Truncate(24*time.Hour)), []string{"soccer", "tennis", "darts"}
	const operators = 4
	for o := range operators {
		operator := roster.Operator{ID: fmt.Sprint("op/", o), Skills: map[string]roster.Skill{}}
		for _, g := range rng.Perm(len(groups))[:2] {
			operator.Skills[groups[g]] = roster.Skill{Level: 50 + rng.IntN(50), Parallel: 1 + rng.IntN(3)}
		}
		s.upsert(opening, operator)
		for d := range roster.Minute(scriptDays) {
			start := midnight + d*day + 8*hour + s.minutes(10*hour)
			s.availability(roster.Availability{ID: fmt.Sprint("av-", o, "-", int(d)), Operator: operator.ID, Span: roster.Span{Start: start, End: start + 6*hour + s.minutes(6*hour)}})
		}
	}
	for i := range 16 * scriptDays {
		start := midnight + roster.Minute(i%scriptDays)*day + 8*hour + s.minutes(18*hour)
		s.fixture(roster.Fixture{
			ID: fmt.Sprint("fx-", i), Group: groups[rng.IntN(len(groups))], Span: roster.Span{Start: start, End: start + 45 + s.minutes(2*hour)},
			Priority: 1 + rng.IntN(100), Skill: rng.IntN(70), Parallel: 1 + rng.IntN(3), Mandatory: rng.IntN(20) == 0,
		}, operators)
	}
	stricter := roster.Ruleset{ID: roster.DefaultRuleset, Rules: roster.DefaultRules()}
	stricter.MaxShift, stricter.Rest, stricter.BreakTotal = 480, 780, 45
	s.upsert(s.before(midnight+scriptDays*day), stricter)
	for i := range 3 {
		s.records = append(s.records, produced{at: s.before(midnight + scriptDays*day), value: fmt.Appendf(nil, `{"bad": %d}`, i)})
	}
	slices.SortStableFunc(s.records, func(a, b produced) int { return a.at.Compare(b.at) })
	return s
}

func (s *script) minutes(below roster.Minute) roster.Minute {
	return roster.Minute(s.rng.Int64N(int64(below)))
}

// before is an instant after the opening and before a minute, and more often near the latter. No two are the same.
func (s *script) before(m roster.Minute) time.Time {
	room := m.Time().Sub(opening) - time.Minute
	if s.rng.IntN(2) == 0 {
		room = min(room, 8*time.Hour)
	}
	return m.Time().Add(-time.Duration(s.rng.Int64N(int64(room))))
}

func (s *script) availability(a roster.Availability) {
	s.upsert(opening, a)
	at := s.before(a.End)
	switch s.rng.IntN(8) {
	case 0, 1:
		s.sick[a.ID] = at
		s.emit(roster.Event{Time: at, Key: a.Key()})
	case 2:
		a.End -= s.minutes(4 * hour)
		s.upsert(at, a)
	case 3:
		s.emit(roster.Event{Time: at, Key: a.Key()})
		s.upsert(at.Add(time.Duration(1+s.rng.IntN(7200))*time.Second), a)
	}
}

func (s *script) fixture(f roster.Fixture, operators int) {
	at := s.before(f.End)
	fate := s.rng.IntN(16)
	if fate == 0 {
		s.upsert(at, f)
		return
	}
	s.upsert(opening, f)
	switch fate {
	case 1, 2, 3:
		delay := []roster.Minute{-30, 20, 55, 150, day}[s.rng.IntN(5)]
		f.Span = roster.Span{Start: f.Start + delay, End: f.End + delay}
		s.upsert(at, f)
	case 4:
		s.emit(roster.Event{Time: at, Key: f.Key()})
	case 5:
		s.upsert(at, roster.Pin{ID: f.ID, Operator: fmt.Sprint("op/", s.rng.IntN(operators))})
	}
}

func (s *script) upsert(at time.Time, fact roster.Fact) {
	s.emit(roster.Event{Time: at, Key: fact.Key(), Fact: fact})
}

// emit sends some events twice, the second time hours later.
func (s *script) emit(event roster.Event) {
	event.Source, event.ID = "/script", fmt.Sprint("e", len(s.records))
	value, err := ingest.Encode(event)
	if err != nil {
		panic(err)
	}
	s.records = append(s.records, produced{event.Time, value, &event})
	if s.rng.IntN(10) == 0 {
		s.records = append(s.records, produced{event.Time.Add(time.Duration(s.rng.IntN(20)) * time.Hour), value, &event})
	}
}

// factsOf is what the contract makes of these events, worked out with none of the desk's code.
func factsOf(events []*roster.Event) *roster.Problem {
	facts := roster.NewProblem()
	for _, event := range slices.SortedStableFunc(slices.Values(events), func(a, b *roster.Event) int { return a.Time.Compare(b.Time) }) {
		facts.Remove(event.Key)
		facts.Put(event.Fact)
	}
	return facts
}
