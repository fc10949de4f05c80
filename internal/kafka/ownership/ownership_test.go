package ownership

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// fleet is some daemons in one group, and a record of who runs what.
type fleet struct {
	t       *testing.T
	cluster *kafkatest.Cluster
	mu      sync.Mutex
	claims  map[string]*Claim // by "daemon:desk"
	starts  int
	overlap bool
	health  map[string]error
}

func newFleet(t *testing.T) *fleet {
	t.Parallel()
	return &fleet{
		t: t, cluster: kafkatest.Start(t, kfake.NumBrokers(3)), claims: map[string]*Claim{}, health: map[string]error{},
	}
}

func (f *fleet) locked(do func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	do()
}

func (f *fleet) start(daemon, instance string, desks ...string) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	options := Options{
		Group: "rosterd", Instance: instance, Desks: desks, Health: func(err error) {
			f.locked(func() { f.health[daemon] = err })
		},
	}
	var running sync.WaitGroup
	running.Go(func() {
		Run(ctx, f.cluster.Client, options, func(ctx context.Context, claim *Claim) {
			f.locked(func() {
				for _, other := range f.claims {
					f.overlap = f.overlap || other.Desk == claim.Desk
				}
				f.claims[daemon+":"+claim.Desk] = claim
				f.starts++
			})
			<-ctx.Done()
			f.locked(func() { delete(f.claims, daemon+":"+claim.Desk) })
		})
	})
	stop = func() {
		cancel()
		running.Wait()
	}
	f.t.Cleanup(stop)
	return stop
}

// await waits until the desks that run are these, and returns the claim on the first.
func (f *fleet) await(want string) (first *Claim) {
	f.t.Helper()
	testkit.Eventually(f.t, "the owners "+want, func() (ok bool) {
		f.locked(func() {
			ok = strings.Join(slices.Sorted(maps.Keys(f.claims)), " ") == want
			first = f.claims[strings.Split(want, " ")[0]]
		})
		return ok
	})
	return first
}

func TestDesksSpreadAndThoseThatStayAreNotDisturbed(t *testing.T) {
	f := newFleet(t)
	f.start("A", "a", "1", "2", "3", "4")
	f.await("A:1 A:2 A:3 A:4")
	stopB := f.start("B", "", "1", "2", "3", "4")
	kafkatest.Must(t, f.await("A:3 A:4 B:1 B:2").Confirm(t.Context()))
	stopB()
	f.await("A:1 A:2 A:3 A:4")
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.starts != 8 || f.overlap {
		t.Errorf("desks were started %d times, want 8; two ran one at once: %t", f.starts, f.overlap)
	}
}

func TestAnOwnerThatWasDroppedDoesNotTakeItsDeskBack(t *testing.T) {
	f := newFleet(t)
	f.start("A", "a", "1")
	claim := f.await("A:1")
	f.start("B", "b", "1")
	_, err := f.cluster.WaitGroupStable(t.Context(), "rosterd", 2)
	kafkatest.Must(t, err)
	// A is cut off, as it would be by a pause, until B has taken over.
	cutOff := true
	f.cluster.Control(func(request kmsg.Request) (kmsg.Response, error, bool) {
		f.cluster.KeepControl()
		var instance *string
		switch request := request.(type) {
		case *kmsg.HeartbeatRequest:
			instance = request.InstanceID
		case *kmsg.JoinGroupRequest:
			instance = request.InstanceID
		}
		f.mu.Lock()
		defer f.mu.Unlock()
		return nil, errors.New("hang up"), cutOff && instance != nil && *instance == "a"
	})
	testkit.Eventually(t, "A to say that it is out of touch", func() (down bool) {
		f.locked(func() { down = f.health["A"] != nil })
		return down
	})
	if err := claim.Confirm(t.Context()); err == nil {
		t.Error("a claim was confirmed without the group's word")
	}
	taken := f.await("B:1")
	f.locked(func() { cutOff = false })
	testkit.Eventually(t, "A to stand by", func() (up bool) {
		f.locked(func() { up = f.health["A"] == nil })
		return up
	})
	kafkatest.Must(t, taken.Confirm(t.Context()))
	f.await("B:1")
}

func TestTwoDaemonsOfOneNameSettle(t *testing.T) {
	f := newFleet(t)
	f.start("A", "same", "1", "2")
	f.await("A:1 A:2")
	f.start("B", "same", "1", "2")
	f.await("A:1 B:2")
}

func TestAssignmentSettlesEvenlyAndNeverSharesADesk(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		desks := strings.Split("abcdefg", "")[:rapid.IntRange(1, 7).Draw(t, "desks")]
		bids := map[string]bid{}
		for member := range rapid.IntRange(1, 5).Draw(t, "members") {
			bids[fmt.Sprint(member)] = bid{
				Desks: desks, Owns: rapid.SliceOfDistinct(rapid.SampledFrom(desks), rapid.ID).Draw(t, "owns"),
			}
		}
		for round, again := 1, true; again; round++ {
			grants, owner := assign(bids), map[string]string{}
			again = false
			for member, granted := range grants {
				again = again || granted.Again
				for _, desk := range granted.Owns {
					for other, b := range bids {
						if owner[desk] != "" ||
							slices.Contains(b.Owns, desk) && !slices.Contains(bids[member].Owns, desk) {
							t.Fatalf("%s is given %s while %s or %q has it", member, desk, other, owner[desk])
						}
					}
					owner[desk] = member
				}
			}
			for member, granted := range grants {
				bids[member] = bid{Desks: desks, Owns: granted.Owns}
				if share := len(granted.Owns) * len(bids); !again &&
					(len(owner) != len(desks) || max(share-len(desks), len(desks)-share) >= len(bids)) {
					t.Fatalf("settled on %v", grants)
				}
			}
			if again && round == 2 {
				t.Fatalf("not settled after two rounds: %v", grants)
			}
		}
	})
}

func TestADeskGoesOnlyToADaemonThatHasItsSettings(t *testing.T) {
	grants := assign(map[string]bid{"old": {Desks: []string{"a"}}, "new": {Desks: []string{"a", "b", "c", "d"}}})
	if got := fmt.Sprint(grants["old"].Owns, grants["new"].Owns); got != "[a] [b c d]" {
		t.Errorf("got %s", got)
	}
}
