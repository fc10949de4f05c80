package chart

import (
	"fmt"
	"slices"
	"testing"
)

func TestAnAxisSpansItsValuesInRoundSteps(t *testing.T) {
	for want, values := range map[string][]float64{
		"[0 1]": {0}, "[70 80 90 100]": {74.6, 100}, "[-40 -20 0 20 40]": {-35, 21}, "[95 96 97]": {95.2, 96.1},
	} {
		_, ticks := RoundAxis(values, 0, 100, func(value float64) string { return fmt.Sprint(value) })
		var got []string
		for _, tick := range ticks {
			got = append(got, tick.Text)
		}
		if fmt.Sprint(got) != want || ticks[0].At != 0 || ticks[len(ticks)-1].At != 100 {
			t.Errorf("%v gives %v, want %s", values, ticks, want)
		}
	}
}

func TestOnlyLabelsThatWouldOverlapAreMoved(t *testing.T) {
	labels := []Label{
		{X: 100, Y: 50, Text: "first"}, {X: 400, Y: 51, Text: "apart"}, {X: 130, Y: 52, Text: "over", Anchor: "end"},
	}
	Separate(labels)
	if got := []float64{labels[0].Y, labels[1].Y,
		labels[2].Y}; !slices.Equal(got, []float64{50, 51, 50 + LabelHeight}) {
		t.Errorf("they stand at %v", got)
	}
}
