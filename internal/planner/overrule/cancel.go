package overrule

import (
	"fmt"
	"strings"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// Cancel removes the fixtures, and their pins, which could never be met again. An exclusion with the fixture's start
// keeps it off when the unchanged file is imported again, and lets a new date bring it back.
func (p Planner) Cancel(fixtures []string) (Order, error) {
	facts, err := p.knownFacts()
	if err != nil {
		return Order{}, err
	}
	var order Order
	for _, text := range fixtures {
		id, err := p.fixtureID(text)
		if err != nil {
			return Order{}, err
		}
		order.fixtures = append(order.fixtures, id)
		key := roster.Fixture{ID: id}.Key()
		f, known := facts.Fixtures[id]
		if !known {
			p.remove(&order, "cancel", key, "cancel %s, whose start is unknown: an import can bring it back",
				describe.Text(id))
			continue
		}
		p.remove(&order, "cancel", key, "cancel %s", p.Words().Dated(f))
		exclusion := roster.Exclusion{ID: exclusionID("cancel", id, ""), Fixture: id, Start: f.Start}
		p.put(&order, "cancel", exclusion, "keep it off until it gets a new date")
		if pin, pinned := facts.Pins[id]; pinned {
			p.remove(&order, "cancel", pin.Key(), "remove its pin")
		}
	}
	return order, nil
}

// knownFacts are the view's, or with no view the fixtures and pins that the input topics hold.
func (p Planner) knownFacts() (*roster.Problem, error) {
	if p.View != nil {
		return p.View.Problem, nil
	}
	log, err := p.readLog()
	facts := roster.NewProblem()
	for key, history := range log {
		// A fixture that was removed counts too: the exclusion is for the day on which it is sent again.
		if key.Kind == roster.KindFixture || history.last.Fact != nil {
			facts.Put(history.upserted.Fact)
		}
	}
	return facts, err
}

// UndoCancel removes the exclusions that Cancel sent, and sends each fixture and its pin again as the input topics
// last had them. What another source has sent or removed since then stays as it is.
func (p Planner) UndoCancel(fixtures []string) (Order, error) {
	log, err := p.readLog()
	if err != nil {
		return Order{}, err
	}
	words := p.Words()
	words.Problem = log.cancelledFixtures()
	var order Order
	for _, text := range fixtures {
		f, err := explain.FindFixture(words, text)
		if err != nil {
			return Order{}, Moot(fmt.Sprintf("among those that rosterd cancel called off, %v", err))
		}
		order.fixtures = append(order.fixtures, f.ID)
		p.bringBack(&order, f, log)
	}
	return order, nil
}

func (p Planner) bringBack(order *Order, f roster.Fixture, log factLog) {
	name, history := p.Words().Dated(f), log[f.Key()]
	exclusion := roster.Exclusion{ID: exclusionID("cancel", f.ID, "")}.Key()
	switch {
	case history.cancelled():
		p.remove(order, "undo", exclusion, "stop keeping %s off", name)
		p.put(order, "undo", f, "send it again")
	case history.last.Fact == nil:
		p.remove(order, "undo", exclusion, "stop keeping %s off, though its own source has removed it too", name)
		return
	default:
		p.remove(order, "undo", exclusion, "stop keeping %s off", name)
	}
	if pin := log[roster.Pin{ID: f.ID}.Key()]; pin.cancelled() && pin.upserted.Fact != nil {
		p.put(order, "undo", pin.upserted.Fact, "restore its pin")
	}
}

// factLog is what the input topics hold of each fixture, pin and exclusion, over what the view holds.
type factLog map[roster.Key]factHistory

// factHistory is a fact's latest event, and the latest that was no removal.
type factHistory struct{ last, upserted roster.Event }

// cancelled reports whether the last word on the fact is Cancel's removal of it.
func (h factHistory) cancelled() bool {
	return h.last.Fact == nil && h.last.Source == source && strings.HasPrefix(h.last.ID, "cancel-")
}

func (p Planner) readLog() (factLog, error) {
	log := factLog{}
	if p.View != nil {
		// Retention may have deleted the events of facts that the daemon still holds. Any event outranks these.
		for _, fact := range p.View.Problem.Facts() {
			held := roster.Event{Key: fact.Key(), Fact: fact}
			log[held.Key] = factHistory{last: held, upserted: held}
		}
	}
	err := p.ReadLog(func(event roster.Event) {
		kind := event.Key.Kind
		if kind != roster.KindFixture && kind != roster.KindPin && kind != roster.KindExclusion {
			return
		}
		history := log[event.Key]
		if !latest.Stale(event, history.last.Time) {
			history.last = event
		}
		if event.Fact != nil && !latest.Stale(event, history.upserted.Time) {
			history.upserted = event
		}
		log[event.Key] = history
	})
	if err != nil {
		return nil, fmt.Errorf("nothing was sent, since the input topics could not be read: %w", err)
	}
	return log, nil
}

// cancelledFixtures are those that Cancel has removed or still excludes, as they were last sent.
func (log factLog) cancelledFixtures() *roster.Problem {
	cancelled := roster.NewProblem()
	for key, history := range log {
		if key.Kind != roster.KindFixture {
			continue
		}
		exclusion := log[roster.Exclusion{ID: exclusionID("cancel", key.ID, "")}.Key()]
		if history.cancelled() || exclusion.last.Fact != nil {
			cancelled.Put(history.upserted.Fact)
		}
	}
	return cancelled
}
