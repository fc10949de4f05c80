package chart

import (
	"math"
	"slices"
)

// Scale maps the values from Least to Most onto the positions from From to To.
type Scale struct{ Least, Most, From, To float64 }

// At is the position of a value.
func (s Scale) At(value float64) float64 {
	return Tenths(s.From + (value-s.Least)/(s.Most-s.Least)*(s.To-s.From))
}

// Tenths rounds a position to what is worth writing.
func Tenths(x float64) float64 { return math.Round(10*x) / 10 }

// RoundAxis spans the values with about five whole steps.
func RoundAxis(values []float64, from, to float64, format func(float64) string) (Scale, []Tick) {
	least, most := slices.Min(values), slices.Max(values)
	rough := max(1, (most-least)/5)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, times := range []float64{1, 2, 5, 10} {
		if step*times >= rough {
			step *= times
			break
		}
	}
	first := math.Floor(least / step)
	steps := max(1, int(math.Ceil(most/step)-first))
	s := Scale{first * step, (first + float64(steps)) * step, from, to}
	ticks := make([]Tick, steps+1)
	for i := range ticks {
		value := s.Least + float64(i)*step
		ticks[i] = Tick{s.At(value), format(value)}
	}
	return s, ticks
}
