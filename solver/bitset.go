package solver

import "math/bits"

// bitset is a set of fixtures.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, size/64+1) }

func (b bitset) has(f fixtureID) bool { return b[f>>6]>>(f&63)&1 != 0 }
func (b bitset) add(f fixtureID)      { b[f>>6] |= 1 << (f & 63) }
func (b bitset) remove(f fixtureID)   { b[f>>6] &^= 1 << (f & 63) }

// window is a bitset that stores only the words for one stretch of time.
type window struct {
	first fixtureID // a multiple of 64
	words bitset
}

func newWindow(first, end fixtureID) window {
	first &^= 63
	return window{first, newBitset(int(max(0, end-first)))}
}

func (w *window) end() fixtureID { return w.first + fixtureID(64*len(w.words)) }

func (w *window) has(f fixtureID) bool { return f >= w.first && f < w.end() && w.words.has(f-w.first) }

// next is the first fixture from one on that is in both sets, or else end or more. The window must hold that range.
func (w *window) next(other bitset, from, end fixtureID) fixtureID {
	for from < end {
		if both := (w.words[(from-w.first)>>6] & other[from>>6]) >> (from & 63); both != 0 {
			return from + fixtureID(bits.TrailingZeros64(both))
		}
		from = from | 63 + 1
	}
	return from
}
