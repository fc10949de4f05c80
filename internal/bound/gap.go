package bound

import (
	"fmt"
	"math"
	"strings"
)

// Gap is by what share of its own value a plan could be bettered at most. It reports false for a plan whose value is
// not above 0, unless that is the bound.
func (p Proof) Gap(objective float64) (float64, bool) {
	if objective == p.Bound {
		return 0, true
	}
	if objective <= 0 || objective > p.Bound {
		return 0, false
	}
	return (p.Bound - objective) / objective, true
}

// Percent is a gap to a tenth of a percent, rounded up so that it stays true.
func Percent(gap float64) string { return fmt.Sprintf("%.1f%%", math.Ceil(gap*1000)/10) }

// Verdict says what the bound means for a plan of this value.
func (p Proof) Verdict(objective float64) string { return p.verdict(objective, "more") }

// VerdictBeside is Verdict where the reader must be told which plan has this value.
func (p Proof) VerdictBeside(plan string, objective float64) string {
	return p.verdict(objective, "more than "+plan)
}

func (p Proof) verdict(objective float64, more string) string {
	verb := "cover"
	if p.Reweighted {
		verb = "score"
	}
	gap, known := p.Gap(objective)
	switch {
	case !known:
		return fmt.Sprintf("No roster can score more than %.0f with this staff.", math.Ceil(p.Bound))
	case gap == 0:
		return fmt.Sprintf("No roster can %s %s with this staff.", verb, more)
	}
	return fmt.Sprintf("No roster can %s more than %s %s with this staff.", verb, Percent(gap), more)
}

// Caveat names what makes the bound looser than it could be. It is empty where nothing does.
func (p Proof) Caveat() string {
	last := len(p.LeftOut) - 1
	if last < 0 {
		return ""
	}
	names := p.LeftOut[last]
	if last > 0 {
		names = strings.Join(p.LeftOut[:last], ", ") + " and " + names
	}
	return fmt.Sprintf("The bound holds, but it does not weigh %s, so the best roster may be well below it.", names)
}
