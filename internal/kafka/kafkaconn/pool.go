package kafkaconn

import (
	"slices"
	"sync"
	"time"
)

const (
	// maxIdle is below the time after which brokers and load balancers drop a quiet connection.
	maxIdle = time.Minute
	// longestMemberWait is the longest throttle that a group's member waits out. It is
	// also the longest that Kafka gives by default. A longer one could cost it its session.
	longestMemberWait = time.Second
)

// route is one sort of traffic to one broker.
type route struct {
	address string
	traffic traffic
}

// pool holds the connections that are not in use, and the throttles that are in force.
type pool struct {
	mu   sync.Mutex
	idle map[route][]*conn
	// mutedUntil holds for a whole route. A quota is the client's, so to go round it would only lengthen the next wait.
	mutedUntil map[route]time.Time
	closed     bool
}

// muted returns what is left of a route's throttle, which is not above 0 where there is none.
func (p *pool) muted(way route) time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	return time.Until(p.mutedUntil[way])
}

// take returns nil where no connection is idle.
func (p *pool) take(way route) *conn {
	p.mu.Lock()
	defer p.mu.Unlock()
	idle := slices.DeleteFunc(p.idle[way], func(conn *conn) bool {
		spent := conn.spent()
		if spent {
			conn.close()
		}
		return spent
	})
	if len(idle) == 0 {
		delete(p.idle, way)
		return nil
	}
	p.idle[way] = idle[:len(idle)-1]
	return idle[len(idle)-1]
}

func (p *pool) release(way route, conn *conn, failure error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if hungUp(failure) {
		// The broker has most likely restarted, and the other connections to it are dead too.
		p.dropIdle(func(other route) bool { return other.address == way.address })
	}
	if failure != nil || p.closed || way.traffic == membership && conn.throttle > longestMemberWait {
		conn.close()
		return
	}
	conn.idleSince = time.Now()
	p.idle[way] = append(p.idle[way], conn)
	until := conn.idleSince.Add(conn.throttle)
	if conn.throttle > 0 && until.After(p.mutedUntil[way]) {
		p.mutedUntil[way] = until
	}
}

func (p *pool) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	p.dropIdle(func(route) bool { return true })
}

func (p *pool) dropIdle(matches func(route) bool) {
	for way, idle := range p.idle {
		if !matches(way) {
			continue
		}
		for _, conn := range idle {
			conn.close()
		}
		delete(p.idle, way)
	}
}
