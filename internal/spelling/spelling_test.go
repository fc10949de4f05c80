package spelling

import (
	"strings"
	"testing"
)

func TestTheNearestNamesComeFirst(t *testing.T) {
	names := []string{"op-008", "op-007", "Zoë Müller", "Early desk", "Late desk"}
	for typed, want := range map[string]string{
		"op7": "op-007", "op-070": "op-007, op-008", "zoe muller": "Zoë Müller", "Mueller": "Zoë Müller",
		"Eraly": "Early desk", "desk": "Early desk, Late desk", "night": "", "": "",
	} {
		if got := strings.Join(Nearest(typed, names, 2), ", "); got != want {
			t.Errorf("%q gives %q, want %q", typed, got, want)
		}
	}
}
