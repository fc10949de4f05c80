package sample

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

type sport struct {
	group string
	// share is in thousandths of all fixtures.
	share  int
	length roster.Minutes
	// parallel is how many can be watched at once, and round how many start together at most.
	parallel, round int
	// venue is what a tournament's matches follow each other on. It is empty for a league of clubs.
	venue string
}

var sports = []sport{
	{"soccer", 300, 115, 6, 8, ""},
	{"tennis", 160, 110, 3, 4, "court"},
	{"basketball", 120, 120, 3, 5, ""},
	{"ice-hockey", 60, 150, 4, 6, ""},
	{"volleyball", 50, 105, 4, 4, ""},
	{"handball", 45, 105, 3, 4, ""},
	{"table-tennis", 45, 50, 2, 2, "table"},
	{"esports", 40, 90, 2, 2, "stage"},
	{"baseball", 30, 180, 4, 5, ""},
	{"badminton", 30, 60, 2, 3, "court"},
	{"futsal", 20, 100, 4, 3, ""},
	{"darts", 15, 45, 2, 1, "board"},
	{"snooker", 15, 180, 4, 4, "table"},
	{"beach-volleyball", 15, 55, 2, 2, "court"},
	{"rugby", 13, 110, 3, 3, ""},
	{"cricket", 12, 210, 2, 1, ""},
	{"american-football", 10, 195, 2, 5, ""},
	{"squash", 8, 60, 2, 2, "court"},
	{"field-hockey", 7, 95, 4, 2, ""},
	{"water-polo", 5, 75, 3, 2, ""},
}

var (
	townStarts = []string{
		"Ash", "Birch", "Clay", "Elm", "Fern", "Glen", "Hazel", "Iron", "Lark", "Mill", "Oak", "Pine", "Reed", "Stone",
		"Thorn", "Wren",
	}
	townEnds = []string{"bay", "bridge", "cliff", "ford", "gate", "haven", "mere", "moor", "port", "vale"}
)

// FixtureName makes up a name for a fixture of this group.
func FixtureName(random *rand.Rand, group string) string {
	d := dice{random}
	town := func() string { return oneOf(d, townStarts...) + oneOf(d, townEnds...) }
	home, away := town(), town()
	if i := slices.IndexFunc(sports, func(s sport) bool { return s.group == group }); i >= 0 && sports[i].venue != "" {
		return fmt.Sprintf("%s %s on %s %d", home, oneOf(d, "Open", "Cup", "Masters"), sports[i].venue,
			between(d, 1, 8))
	}
	for away == home {
		away = town()
	}
	return home + " v " + away
}
