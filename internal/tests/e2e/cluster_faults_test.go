//go:build unix

package e2e

import (
	"flag"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/testkit/apachekafka"
)

var clusterKills = flag.Int("cluster-kills", 6, "how many SIGKILLs to spread over the daemon, three brokers and Redis")

// startBesideLeader gives a site, and a node that leads a part of its input and is the only broker that the daemon was
// told of.
func (c *cluster) startBesideLeader(t *testing.T) (site, *apachekafka.Node) {
	s := c.newSite(t, 30)
	leader := c.leader(t, s.desk.Topics.Availability)
	s.daemon.args = append(s.daemon.args, "--kafka-brokers", leader.Addr)
	return s.started(), leader
}

// goesOnWithout holds the desk to its promise while a node is lost under traffic, and again once it is back.
func (s site) goesOnWithout(lose, regain func()) {
	s.t.Helper()
	stop := s.traffic()
	s.awaitASend()
	lose()
	lost := time.Now()
	time.Sleep(time.Second) // so that some events meet the fault
	stop()
	s.callInSick()
	s.t.Logf("the audit passed %v after the fault", time.Since(lost).Round(100*time.Millisecond))

	stop = s.traffic()
	regain()
	s.awaitASend()
	stop()
	s.callInSick()
}

func (c *cluster) testDeadLeader(t *testing.T) {
	s, leader := c.startBesideLeader(t)
	s.goesOnWithout(leader.Kill, func() { c.heal(t) })
}

// A paused broker refuses no connection. When it wakes, it believes for a moment that it still leads.
func (c *cluster) testPausedBroker(t *testing.T) {
	s, leader := c.startBesideLeader(t)
	defer leader.Resume(t) // for the next test, should this one fail
	s.goesOnWithout(func() { leader.Pause(t) }, func() {
		leader.Resume(t)
		c.heal(t)
	})
}

func (c *cluster) testRollingRestart(t *testing.T) {
	s := c.newSite(t, 40).started()
	since := len(s.daemon.log.String())
	stop := s.traffic()
	for _, node := range c.Nodes {
		s.awaitASend()
		node.Stop(t)
		s.awaitASend()
		c.heal(t)
	}
	stop()
	s.callInSick()
	s.wantNoRestart(since)
}

// testKills goes in rounds, each of which kills the daemon, a broker and Redis in any order. The broker stays down for
// the rest of its round, so that faults overlap.
func (c *cluster) testKills(t *testing.T) {
	s := c.newSite(t, 10**clusterKills).started()
	s.pace = quickPace
	random := rand.New(rand.NewPCG(5, 6))
	upTo := func(milliseconds int) { time.Sleep(time.Duration(random.IntN(milliseconds)) * time.Millisecond) }
	var daemons, brokers, stores int
	round := []func(){
		func() {
			s.daemon.kill()
			s.daemon.start()
			daemons++
		},
		func() {
			c.Nodes[brokers%len(c.Nodes)].Kill()
			brokers++
		},
		func() {
			s.redis.Kill()
			upTo(1000)
			s.redis.Start()
			stores++
		},
	}
	stop := s.traffic()
	for kill := range *clusterKills {
		turn := kill % len(round)
		if turn == 0 {
			c.heal(t)
			random.Shuffle(len(round), func(i, j int) { round[i], round[j] = round[j], round[i] })
		}
		// Most strike during a send, and the rest while the last fault is still being mended.
		if turn == 0 || random.IntN(2) == 0 {
			s.daemon.consuming()
			s.awaitASend()
		} else {
			upTo(1500)
		}
		round[turn]()
	}
	s.daemon.consuming()
	stop()
	s.callInSick()
	heard := s.settle()
	t.Logf("killed the daemon %d times, a broker %d and Redis %d: "+
		"%d events, %d revisions, %d shifts paid, %d messages to operators repeated",
		daemons, brokers, stores, len(s.sent), heard.Revision(), len(heard.paid), len(heard.repeats))

	// A consumer who comes later finds the same, so the brokers have kept all that they handed out.
	s.consume = s.readRosters
	s.settle()
	s.verify()
}
