package horizon

import (
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// sweepsInRecovery is how many sweeps a recovery makes for each Memory of history, since each reads the whole state.
const sweepsInRecovery = 10

// KeepJournal has the state note what it forgets, and what a rebuild could not work out. Only the daemon needs it.
func (s *State) KeepJournal(keeper *journal.Keeper) { s.journal = keeper }

// Recovery brings back the facts of a state whose roster has been recalled. It is for the daemon's own use.
type Recovery struct {
	state *State
	now   time.Time
	// owed is the latest sweep, where it has been put off, and sweptTo is the last that was made.
	owed    *journal.Sweep
	sweptTo roster.Minute
	// unjournalledPins is true of the pins that a desk with no journal may have forgotten, and nil where none ran.
	unjournalledPins map[string]bool
	// estimates is nil unless the result is to be compared.
	estimates *estimates
}

// Recover starts a recovery at now. With compared, it notes what Differences needs.
func (s *State) Recover(now time.Time, compared bool) *Recovery {
	r := &Recovery{state: s, now: s.Instant(now)}
	if compared {
		r.estimates = &estimates{facts: map[roster.Key]roster.Minute{}, ids: map[latest.Digest]roster.Minute{}}
	}
	return r
}

// Retake takes in an event as the journal says that it was taken in.
func (r *Recovery) Retake(event roster.Event, run *journal.Run, served bool) Outcome {
	if run.Verdict == journal.Repeated {
		return OutcomeRepeated
	}
	r.sweepBefore(event, run.At)
	r.forgetUnneededPin(event, run.At.Time(), false)
	how := reading{digest: latest.DigestOf(event), at: run.At, stale: run.Verdict == journal.Stale, served: served}
	return r.state.take(event, how, r.now)
}

// Unsure tells Differences that the stored state may have read an event at another time.
func (r *Recovery) Unsure(event roster.Event) {
	r.estimates.note(r.state, event.Key, latest.DigestOf(event), Estimate{})
}

// Estimate is when an event that is on no page was read, as far as the topics tell.
type Estimate struct {
	// Earliest and Latest are certain, and Likely is the record's timestamp held between them.
	Earliest, Likely, Latest time.Time
	// Unlisted says that the rejected topic is whole, and does not have the event.
	Unlisted bool
	// Unjournalled says that the desk which read it kept no journal, so that its sweeps are estimated too.
	Unjournalled bool
	// Served says that a replan has taken it into account.
	Served bool
	// FirstShift is when a shift was first published, and zero where that was before the store's own last commit.
	FirstShift time.Time
}

// Judge takes in an event that is on no page, and not on the rejected topic. No limit on facts applies: the lost desk
// may have had room for it, and a roster may rest on it.
func (r *Recovery) Judge(event roster.Event, when Estimate) (Outcome, error) {
	s := r.state
	at := roster.Floor(when.Likely)
	cutoff := roster.Floor(when.Likely.Add(-s.settings.Memory))
	r.sweepNow()
	if sweep := s.sweepAt(when.Likely); when.Unjournalled && r.isDue(sweep, event.Key) {
		r.owed = &sweep
		r.sweepNow()
	}
	r.forgetUnneededPin(event, when.Likely, when.Unjournalled)
	digest := latest.DigestOf(event)
	if read, seen := s.seen[digest]; seen && read >= cutoff {
		r.estimates.noteRepeat(digest)
		return OutcomeRepeated, nil
	}
	if err := r.admit(event, when); err != nil {
		return OutcomeRejected, err
	}
	if when.Unjournalled {
		s.makeRoomForID()
	}
	r.estimates.note(s, event.Key, digest, when)
	stale := latest.Stale(event, s.dates[event.Key].Time)
	return s.take(event, reading{digest: digest, at: at, stale: stale, served: when.Served}, r.now), nil
}

// forgetUnneededPin drops a pin that had waited too long for this event's fixture, where no journal tells of that.
func (r *Recovery) forgetUnneededPin(event roster.Event, read time.Time, unjournalled bool) {
	s := r.state
	key := roster.Key{Kind: roster.KindPin, ID: event.Key.ID}
	if unjournalled && r.unjournalledPins == nil {
		r.unjournalledPins = map[string]bool{}
		for id := range s.facts.Pins { // those of a restored backup
			r.unjournalledPins[id] = true
		}
	}
	switch {
	case r.unjournalledPins == nil:
	case event.Key == key:
		r.unjournalledPins[key.ID] = unjournalled
	case event.Key.Kind == roster.KindFixture && r.unjournalledPins[key.ID]:
		if date, held := s.dates[key]; held && s.isUnneeded(key, date, s.sweepAt(read)) {
			s.forgetFact(key)
		}
	}
}

// isDue reports whether an estimated sweep is worth making, or bears on a fact.
func (r *Recovery) isDue(sweep journal.Sweep, key roster.Key) bool {
	if sweep.ReadBefore <= r.sweptTo {
		return false
	}
	held, known := r.state.dates[key]
	return r.isWorthSweeping(sweep.ReadBefore) || known && isOld(r.state.fact(key), held, sweep)
}

func (r *Recovery) admit(event roster.Event, when Estimate) error {
	// A producer may stamp its records with any time. So the stamp counts against an event only where the rejected
	// topic cannot speak for it, or where its date has not come even now.
	clock := when.Likely
	if when.Unlisted && !event.Time.After(when.Latest.Add(time.Hour)) {
		clock = when.Latest
	}
	if err := checkDate(event, clock); err != nil {
		return err
	}
	deadline := when.FirstShift.Add(time.Minute)
	inTime := when.Likely.Before(deadline) || when.Unjournalled && when.Unlisted && event.Time.Before(deadline)
	if event.Key.Kind == roster.KindShift && r.state.progress.Started && !inTime {
		return errAdoptedLate
	}
	return nil
}

// Redo makes a step that is not a reading. Of one that the store had already made, it makes only the part that bears on
// the roster, which may have been dropped since.
func (r *Recovery) Redo(step journal.Step, made bool) {
	s := r.state
	switch forget := step.Forget; {
	case step.Worked != nil:
		r.recallWorked(*step.Worked)
	case forget != nil && forget.Table == tableCompleted:
		if s.completed[forget.ID].End == forget.End {
			s.setShift(tableCompleted, forget.ID, nil)
		}
	case made:
	case step.Sweep != nil:
		r.sweepLater(*step.Sweep)
	case step.Halve:
		r.sweepNow()
		s.forgetOlderIDs()
	case forget != nil && forget.Table == tableLastRules:
		s.forgetLastRules(forget.ID)
	case forget != nil:
		s.forgetFact(forget.Key)
	}
}

// recallWorked gives way to a later shift that has taken the same id.
func (r *Recovery) recallWorked(shift roster.Shift) {
	_, published := r.state.published[shift.ID]
	if _, completed := r.state.completed[shift.ID]; !published && !completed {
		r.state.setShift(tableCompleted, shift.ID, &shift)
	}
}

// sweepLater puts a sweep off for as long as a later one would drop all that it drops.
func (r *Recovery) sweepLater(sweep journal.Sweep) {
	if r.owed != nil && (sweep.ReadBefore < r.owed.ReadBefore || sweep.EndedBefore < r.owed.EndedBefore) {
		r.sweepNow()
	}
	r.owed = &sweep
	if r.isWorthSweeping(sweep.ReadBefore) {
		r.sweepNow()
	}
}

func (r *Recovery) isWorthSweeping(cutoff roster.Minute) bool {
	return roster.Minutes(cutoff-r.sweptTo) > minutesOf(r.state.settings.Memory/sweepsInRecovery)
}

// sweepBefore makes the sweep that is owed, where that bears on an event which came after it.
func (r *Recovery) sweepBefore(event roster.Event, read roster.Minute) {
	if r.owed == nil {
		return
	}
	held, known := r.state.dates[event.Key]
	wasSwept := known && isOld(r.state.fact(event.Key), held, *r.owed)
	if wasSwept || read < r.owed.ReadBefore || isOld(event.Fact, dated{Read: read}, *r.owed) {
		r.sweepNow()
	}
}

func (r *Recovery) sweepNow() {
	if r.owed != nil {
		r.state.sweep(r.owed)
		r.sweptTo = r.owed.ReadBefore
		r.owed = nil
	}
}

// Serve tells of the last full replan. With storeToo, it had taken in all that the store holds.
func (r *Recovery) Serve(served journal.Served, storeToo bool) {
	s := r.state
	if storeToo {
		s.serve(s.histories)
	}
	s.progress.PlannedUntil = served.Until
	s.noteSearched(served.At)
	s.progress.Recalled = false
	s.touch(recordKey{table: tableProgress})
}

// End finishes the recovery. FirstShift is as in Estimate.
func (r *Recovery) End(firstShift time.Time) {
	s := r.state
	r.sweepNow()
	if s.progress.Started && len(s.adopted) > 0 {
		// The adoption is on no page, so what was already over is worked out again.
		a, _ := s.adoptedShifts(roster.Floor(firstShift))
		for _, key := range a.events {
			s.forgetAndNote(key)
		}
		for _, shift := range a.over {
			r.recallWorked(shift)
			s.journal.Add(journal.Step{Worked: &shift})
		}
	}
	s.forgetOriginals(roster.Floor(s.progress.Clock))
	if s.progress.Recalled {
		s.inferServed()
	}
	if s.progress.Recalled && len(s.histories) == 0 {
		s.noteSearched(s.progress.Clock) // no journal says so, but it is likely where no event is owed a replan
	}
}
