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
	hour = roster.Minute(60)
	day  = 24 * hour
)

var (
	// opening is early on a Monday, and midnight is that day's start.
	opening  = time.Date(2026, time.March, 2, 5, 0, 0, 0, time.UTC)
	midnight = roster.Floor(opening.Truncate(24 * time.Hour))
	groups   = []string{"soccer", "tennis", "darts"}
)

// produced is one record, and when its producer gets the broker's acknowledgement.
type produced struct {
	at    time.Time
	value []byte
	event *roster.Event // nil for a bad one
	// stampError is how far the producer's timestamp is from the truth.
	stampError time.Duration
}

// shape is the kind of story that a script tells.
type shape struct {
	days, operators, fixturesPerDay int
	// weekly gives the operators a preset, and limits over days that the script reaches.
	weekly bool
	// inOrder delivers each fact's events in order, and none again later, as a short horizon.memory needs.
	inOrder bool
	// payOnly leaves out the events whose effect on hours depends on people hearing of them in time.
	payOnly bool
}

var (
	busyDays = shape{days: 4, operators: 4, fixturesPerDay: 16}
	longWeek = shape{days: 9, operators: 2, fixturesPerDay: 8, weekly: true, inOrder: true}
)

// script writes some generated days of events, with every kind of change.
type script struct {
	shape
	rng     *rand.Rand
	records []produced
	// announced is when the facts that are being written are first sent.
	announced time.Time
	ruleset   roster.Ruleset
}

func newScript(rng *rand.Rand, shape shape) *script {
	s := &script{shape: shape, rng: rng, announced: opening}
	s.rules()
	for number := range s.operators {
		s.operator(number)
	}
	for number := range s.fixturesPerDay * s.days {
		s.fixture(s.newFixture(number, number%s.days))
	}
	for i := range 3 {
		s.records = append(s.records, produced{at: s.before(s.end()), value: fmt.Appendf(nil, `{"bad": %d}`, i)})
	}
	slices.SortStableFunc(s.records, func(a, b produced) int { return a.at.Compare(b.at) })
	return s
}

func (s *script) end() roster.Minute { return midnight + roster.Minute(s.days)*day }

// rules become stricter at some point.
func (s *script) rules() {
	ruleset := roster.Ruleset{ID: roster.DefaultRuleset, Rules: roster.DefaultRules()}
	if s.weekly {
		presets := roster.Presets()
		ruleset.Preset = presets[s.rng.IntN(len(presets))]
		ruleset.Rules, _ = roster.PresetRules(ruleset.Preset)
		ruleset.MaxWeek = roster.Minutes(18*hour + s.minutes(12*hour))
		ruleset.MaxConsecutiveDays = []int{0, 0, 3, 4}[s.rng.IntN(4)]
		s.upsert(opening, ruleset)
		ruleset.MaxWeek -= 120
	}
	ruleset.MaxShift = 480
	ruleset.Rest = 780
	ruleset.BreakTotal = 45
	s.ruleset = ruleset
	if !s.payOnly {
		s.upsert(s.before(s.end()), ruleset)
	}
}

func operatorID(number int) string { return fmt.Sprint("op/", number) }

func (s *script) anyOperator() string { return operatorID(s.rng.IntN(s.operators)) }

func (s *script) operator(number int) {
	s.upsert(opening, s.newOperator(number))
	for d := range s.days {
		s.availability(s.newAvailability(number, d))
	}
}

func (s *script) newOperator(number int) roster.Operator {
	operator := roster.Operator{ID: operatorID(number), Skills: map[string]roster.Skill{}}
	for _, g := range s.rng.Perm(len(groups))[:2] {
		operator.Skills[groups[g]] = roster.Skill{Level: 50 + s.rng.IntN(50), Parallel: 1 + s.rng.IntN(3)}
	}
	if s.weekly {
		operator.Timezone = []string{"", "Asia/Tokyo", "America/Chicago"}[s.rng.IntN(3)]
	}
	return operator
}

func (s *script) newAvailability(operator, d int) roster.Availability {
	start := midnight + roster.Minute(d)*day + 8*hour + s.minutes(10*hour)
	return roster.Availability{
		ID:       fmt.Sprint("av-", operator, "-", d),
		Operator: operatorID(operator),
		Span:     roster.Span{Start: start, End: start + 6*hour + s.minutes(6*hour)},
	}
}

func (s *script) newFixture(number, d int) roster.Fixture {
	start := midnight + roster.Minute(d)*day + 8*hour + s.minutes(18*hour)
	return roster.Fixture{
		ID:        fmt.Sprint("fx-", number),
		Group:     groups[s.rng.IntN(len(groups))],
		Span:      roster.Span{Start: start, End: start + 45 + s.minutes(2*hour)},
		Priority:  1 + s.rng.IntN(100),
		Skill:     s.rng.IntN(70),
		Parallel:  1 + s.rng.IntN(3),
		Mandatory: s.rng.IntN(20) == 0,
	}
}

func (s *script) minutes(below roster.Minute) roster.Minute {
	return roster.Minute(s.rng.Int64N(int64(below)))
}

func (s *script) upTo(d time.Duration) time.Duration {
	return time.Duration(1 + s.rng.Int64N(int64(d)))
}

// before is an instant after the announcement and before a minute, and more often near the latter. No two are the same.
func (s *script) before(m roster.Minute) time.Time {
	room := m.Time().Sub(s.announced) - time.Minute
	if s.rng.IntN(2) == 0 {
		room = min(room, 8*time.Hour)
	}
	return m.Time().Add(-s.upTo(room))
}

// soonAfter is when a mistake is noticed: as often as not within a shift's grace.
func (s *script) soonAfter(at time.Time) time.Time {
	if s.rng.IntN(2) == 0 {
		return at.Add(s.upTo(14 * time.Minute))
	}
	return at.Add(s.upTo(2 * time.Hour))
}

func (s *script) upsert(at time.Time, fact roster.Fact) {
	s.emit(roster.Event{Time: at, Key: fact.Key(), Fact: fact})
}

func (s *script) remove(at time.Time, fact roster.Fact) {
	s.emit(roster.Event{Time: at, Key: fact.Key()})
}

// emit sends some events twice, the second time hours later.
func (s *script) emit(event roster.Event) {
	event.Source = "/script"
	event.ID = fmt.Sprint("e", len(s.records))
	value, err := ingest.Encode(event)
	if err != nil {
		panic(err)
	}
	s.records = append(s.records, produced{at: event.Time, value: value, event: &event})
	if !s.inOrder && s.rng.IntN(10) == 0 {
		again := event.Time.Add(time.Duration(s.rng.IntN(20)) * time.Hour)
		s.records = append(s.records, produced{at: again, value: value, event: &event})
	}
}

// events lists each good event once, in order of time.
func (s *script) events() []*roster.Event {
	var events []*roster.Event
	for _, record := range s.records {
		if record.event != nil && !slices.Contains(events, record.event) {
			events = append(events, record.event)
		}
	}
	slices.SortStableFunc(events, byTime)
	return events
}

func byTime(a, b *roster.Event) int { return a.Time.Compare(b.Time) }

// factsOf is what these events make, worked out with none of the desk's code.
func factsOf(events []*roster.Event) *roster.Problem {
	facts := roster.NewProblem()
	for _, event := range slices.SortedStableFunc(slices.Values(events), byTime) {
		facts.Remove(event.Key)
		facts.Put(event.Fact)
	}
	return facts
}
