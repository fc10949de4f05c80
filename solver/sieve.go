package solver

import (
	"math/bits"

	"github.com/rosterd/rosterd/roster"
)

// ticks is a set of instants on a dial of 64, which goes round at least once in the longest shift. Two spans
// that share a tick overlap. Most that overlap share one, since most fixtures start on a quarter of an hour.
type ticks uint64

// dial is the minutes from one tick to the next.
type dial uint32

func newDial(longestShift int32) dial { return dial(15 * (1 + longestShift/(15*64))) }

// after is the number of the first tick at or after an instant.
func (d dial) after(instant int32) int { return int((uint32(instant) + uint32(d) - 1) / uint32(d)) }

func (d dial) within(s span) ticks { return tickRange(d.after(s.Start), d.after(s.End)) }

func tickRange(first, end int) ticks {
	return ticks(bits.RotateLeft64(1<<uint(end-first)-1, first))
}

// sieve rules out, in a few instructions, nearly all of the fixtures that a shift has no room for. It knows bandwidth
// and groups only roughly. What it lets through is tested exactly, so a miss costs time or quality, never legality.
type sieve struct {
	// barred is, for each number of lanes, where a fixture with that many does not fit.
	barred  [16]ticks
	crowded ticks                // where no further group fits
	running [groupCounters]ticks // where each group runs
}

func (p *plan) sift(s slotID, out *sieve) {
	sh, sl := &p.shifts[s], &p.slots[s]
	*out = sieve{}
	from := p.dial.after(sh.profile[0].end)
	for i := 1; i+1 < len(sh.profile); i++ {
		st := &sh.profile[i]
		to := p.dial.after(st.end)
		during := tickRange(from, to)
		tooFewLanes := uint32(roster.FullBandwidth-1) / uint32(max(1, roster.FullBandwidth-st.load))
		out.barred[min(tooFewLanes, mostLanes)] |= during
		if st.groups() >= sl.maxGroups {
			out.crowded |= during
		}
		from = to
	}
	for lanes := mostLanes - 1; lanes > 0; lanes-- {
		out.barred[lanes] |= out.barred[lanes+1]
	}
	if out.crowded != 0 {
		for _, id := range sh.held {
			f := &p.fixtures[id]
			out.running[sl.skills[f.group].counter/counterBits%groupCounters] |= f.ticks
		}
	}
}

// clash is not empty only if the candidate does not fit.
func (s *sieve) clash(c *candidate) ticks {
	return c.ticks & (s.barred[c.lanes&15] | s.crowded&^s.running[c.counter/counterBits%groupCounters])
}

// closedTicks are those at which a shift is full, on a break or out of reach, so that offering it a fixture is idle. It
// is only a filter ahead of the exact test: a miss costs quality, not legality.
func (p *plan) closedTicks(s slotID) (closed ticks) {
	sh, sl := &p.shifts[s], &p.slots[s]
	if len(sh.held) == 0 {
		return 0
	}
	extent := sh.profile.extent()
	closed = ^p.dial.within(span{
		Start: max(sl.available.Start, extent.End-sl.rules.MaxShift),
		End:   min(sl.available.End, extent.Start+sl.rules.MaxShift),
	})
	for i := 1; i < len(sh.profile); i++ {
		if st := &sh.profile[i]; st.load > roster.FullBandwidth-sl.narrowest {
			closed |= p.dial.within(span{Start: sh.profile[i-1].end, End: st.end})
		}
	}
	for _, part := range sh.hours.Breaks {
		closed |= p.dial.within(span{Start: part.Start, End: part.End + sl.rules.Preparation})
	}
	return closed
}
