//go:build unix

package e2e

import (
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/testkit"
)

const takeoverWithin = 15 * time.Second

// takesOver holds a standby to the promised time, counted from now.
func takesOver(t *testing.T, standby *process, words ...string) {
	t.Helper()
	began := time.Now()
	standby.says(append(words, "200 ready")...)
	if took := time.Since(began); took > takeoverWithin {
		t.Errorf("the takeover took %v", took)
	} else {
		t.Logf("the takeover took %v", took.Round(100*time.Millisecond))
	}
}

func TestDesksSpreadAndAStandbyTakesOver(t *testing.T) {
	aloneOnBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		settings := slices.Concat(brisk, b.settings(),
			[]string{"--redis-url", testkit.StartRedis(t).URL(), "--desks", "soccer,tennis"})
		soccer := newWorld(t, b.addrs, "soccer", settings).open(6)
		tennis := newWorld(t, b.addrs, "tennis", settings).open(6)
		first := newProcess(t, settings...).start()
		first.says("soccer: consuming", "tennis: consuming")
		soccer.settle()
		tennis.settle()
		stopSoccer, stopTennis := soccer.traffic(), tennis.traffic()

		second := newProcess(t, settings...).start()
		second.says("soccer: consuming", "tennis: standby")
		first.says("soccer: standby", "tennis: consuming")
		third := newProcess(t, settings...).start()
		third.says("soccer: standby", "tennis: standby")

		second.kill()
		takesOver(t, third, "soccer: consuming", "tennis: standby")
		if starts := strings.Count(first.log.String(), `msg="caught up with the input" desk=tennis`); starts != 1 {
			t.Errorf("the desk that stayed was started %d times", starts)
		}
		first.terminate()
		takesOver(t, third, "soccer: consuming", "tennis: consuming")
		stopSoccer()
		stopTennis()
		soccer.callInSick()
		tennis.callInSick()
	})
}

func TestAPausedOwnerWakesToFindItselfReplaced(t *testing.T) {
	aloneOnBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 8)
		standby := newProcess(t, s.settings...).start()
		standby.says("default: standby")
		stop := s.traffic()
		s.awaitASend()
		s.daemon.signal(syscall.SIGSTOP)
		takesOver(t, standby, "default: consuming")
		s.awaitASend()
		epoch := s.redis.Do("HGET", storeKey, "epoch")

		s.daemon.signal(syscall.SIGCONT)
		s.daemon.says("200 ready", "default: standby")
		s.awaitASend()
		stop()
		s.callInSick()
		if now := s.redis.Do("HGET", storeKey, "epoch"); now != epoch {
			t.Errorf("the epoch went from %v to %v, so the store changed hands again", epoch, now)
		}
	})
}

// Here the group is no help: each daemon is alone in its own, and believes that the desk is its to run.
func TestOnlyTheEpochStandsBetweenTwoOwners(t *testing.T) {
	onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 8)
		stop := s.traffic()
		s.awaitASend()
		s.daemon.signal(syscall.SIGSTOP)
		rival := newProcess(t, s.settings...)
		rival.start("--kafka-group", s.config.Group+"-rival").consuming()
		s.awaitASend()
		s.daemon.signal(syscall.SIGCONT)
		s.daemon.logged("another owner has taken over the store")
		rival.logged("another owner has taken over the store")
		rival.terminate()
		stop()
		s.callInSick()
	})
}
