package ownership

import (
	"maps"
	"slices"
)

// bid is what a member tells the group's leader, as JSON.
type bid struct {
	// Desks are those that it could run, and Owns those that it is running.
	Desks []string `json:"desks"`
	Owns  []string `json:"owns,omitempty"`
	// Round changes where a member needs a rebalance, which a broker skips for a bid that it has seen.
	Round int `json:"round,omitempty"`
}

// grant is the leader's answer, as JSON.
type grant struct {
	Owns []string `json:"owns"`
	// Desks repeats the bid's, since a member that restarts may be given the grant that it had before.
	Desks []string `json:"desks"`
	// Again asks for another rebalance once the member has stopped what it gives up. Only then does that go to another.
	Again bool `json:"again,omitempty"`
}

// assign spreads desks evenly over the members that can run them, and moves a running one only for that.
func assign(bids map[string]bid) map[string]grant {
	members := slices.Sorted(maps.Keys(bids))
	owners := chooseOwners(members, bids)
	givenUp := map[string]bool{}
	grants := map[string]grant{}
	for _, member := range members {
		g := grant{Desks: bids[member].Desks}
		for _, desk := range bids[member].Owns {
			if owners[desk] != member {
				givenUp[desk], g.Again = true, true
			}
		}
		grants[member] = g
	}
	for _, desk := range slices.Sorted(maps.Keys(owners)) {
		if owner := owners[desk]; !givenUp[desk] || slices.Contains(bids[owner].Owns, desk) {
			g := grants[owner]
			g.Owns = append(g.Owns, desk)
			grants[owner] = g
		}
	}
	return grants
}

func chooseOwners(members []string, bids map[string]bid) map[string]string {
	owners := map[string]string{}
	load := map[string]int{}
	able := map[string][]string{}
	for _, member := range members {
		for _, desk := range bids[member].Desks {
			able[desk] = append(able[desk], member)
			if owners[desk] == "" && slices.Contains(bids[member].Owns, desk) {
				owners[desk] = member
				load[member]++
			}
		}
	}
	desks := slices.Sorted(maps.Keys(able))
	idlest := func(desk string) string {
		return slices.MinFunc(able[desk], func(a, b string) int { return load[a] - load[b] })
	}
	for _, desk := range desks {
		if owners[desk] == "" {
			owners[desk] = idlest(desk)
			load[owners[desk]]++
		}
	}
	// The widest gap closes first, so that no desk moves that need not.
	for {
		widest, move := 1, ""
		for _, desk := range desks {
			if gap := load[owners[desk]] - load[idlest(desk)]; gap > widest {
				widest, move = gap, desk
			}
		}
		if move == "" {
			return owners
		}
		to := idlest(move)
		load[owners[move]]--
		load[to]++
		owners[move] = to
	}
}
