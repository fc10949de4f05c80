package horizon

import (
	"fmt"
	"time"

	"github.com/rosterd/rosterd/roster"
)

const day = 24 * time.Hour

// Settings shape the window and what is remembered.
type Settings struct {
	Location *time.Location
	// Days is the length of the window. FrozenFirst days at its start are frozen, and FrozenLast at its end.
	Days, FrozenFirst, FrozenLast int
	// Notice is the time after now that is frozen whatever the day.
	Notice time.Duration
	// Lookahead is how far past the open days the search plans, without publishing.
	Lookahead time.Duration
	// Memory is how long removals, repeats, completed shifts and past facts are remembered.
	Memory time.Duration
	// AdoptionWait is how long after the last new fact an adopted roster waits for those that it still lacks.
	AdoptionWait time.Duration
	// MaxFacts limits the facts and removals that are held at once.
	MaxFacts int
	// Grace is how long after its end a shift is completed, and so how long after its end a fixture
	// may be said to run on. It is also how late a fixture may be joined. It counts in whole minutes.
	Grace time.Duration
	// Rescue says what may change in a frozen shift that no event has struck. Empty is RescueMandatory.
	Rescue Rescue
	// Fairness is what each unit of imbalance takes off the objective: see roster.Problem.Imbalance.
	Fairness float64
}

// DefaultSettings are the defaults that docs/settings.md gives.
func DefaultSettings() Settings {
	return Settings{
		Location:     time.UTC,
		Days:         5,
		FrozenFirst:  1,
		FrozenLast:   1,
		Notice:       2 * time.Hour,
		Lookahead:    day,
		Memory:       30 * day,
		AdoptionWait: 10 * time.Minute,
		MaxFacts:     1_000_000,
		Grace:        15 * time.Minute,
		Rescue:       RescueMandatory,
	}
}

func (s Settings) grace() roster.Minutes { return minutesOf(s.Grace) }

func minutesOf(d time.Duration) roster.Minutes { return roster.Minutes(d / time.Minute) }

// Rescue is how far a frozen shift may change for the sake of cover. Its hours never do.
type Rescue string

// The levels of rescue. Each allows what those before it do.
const (
	// RescueSpare gives displaced and mandatory fixtures to spare capacity.
	RescueSpare Rescue = "spare"
	// RescueMandatory lets a mandatory fixture move breaks, and take the place of ordinary fixtures.
	RescueMandatory Rescue = "mandatory"
	// RescueAll lets the search change the breaks and fixtures that start 15 minutes or more from now, for gain.
	RescueAll Rescue = "all"
)

// ParseRescue reads the name of a level.
func ParseRescue(text string) (Rescue, error) {
	switch level := Rescue(text); level {
	case RescueSpare, RescueMandatory, RescueAll:
		return level, nil
	}
	return "", fmt.Errorf("%q is not one of spare, mandatory and all", text)
}
