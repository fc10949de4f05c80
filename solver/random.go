package solver

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// random is a seeded source whose draws inline, and are the same on every machine.
type random struct{ state uint64 }

func newRandom(seed, stream uint64) random { return random{rand.NewPCG(seed, stream).Uint64()} }

// draw is Wang Yi's wyrand.
func (r *random) draw() uint64 {
	r.state += 0xa0761d6478bd642f
	high, low := bits.Mul64(r.state, r.state^0xe7037ed1a0b428db)
	return high ^ low
}

// below is a number from 0 to n-1.
func (r *random) below(n int) int { return int(r.draw() >> 32 * uint64(n) >> 32) }

func (r *random) percent(chance int) bool { return r.below(100) < chance }

// unit is a number from 0 up to 1.
func (r *random) unit() float64 { return float64(float64(int64(r.draw()>>40)) / (1 << 24)) }

// noise is a factor from 1 up to 1+spread.
func (r *random) noise(spread float64) float64 { return 1 + float64(spread*r.unit()) }

// exponentials are rounded, since the last bits of a logarithm differ between processors.
var exponentials = func() (table [1024]points) {
	for i := range table {
		table[i] = points(-256 * math.Log((float64(i)+0.5)/float64(len(table))))
	}
	return table
}()

// tolerance is the loss that annealing accepts this time.
func (r *random) tolerance(temperature points) points {
	return temperature * exponentials[r.draw()%uint64(len(exponentials))] >> 8
}

func shuffle[T any](r *random, items []T) {
	for i := len(items) - 1; i > 0; i-- {
		j := r.below(i + 1)
		items[i], items[j] = items[j], items[i]
	}
}

// cooled is the temperature a share of the way from hot to cold, falling geometrically.
// It takes square roots where math.Pow would do, because those are exact on every processor.
func cooled(hot, cold, share float64) float64 {
	ratio := cold / hot
	for bit := 0.5; bit > 1e-3; bit /= 2 {
		ratio = math.Sqrt(ratio)
		if share >= bit {
			hot, share = hot*ratio, share-bit
		}
	}
	return hot
}
