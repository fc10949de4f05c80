package ownership

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// lone is one daemon with one desk.
type lone struct {
	claims chan *Claim
	health atomic.Pointer[error]
}

func startLone(t *testing.T, cluster *kafkatest.Proxied, session time.Duration, fenced bool) *lone {
	l := &lone{claims: make(chan *Claim, 100)}
	client := kafkatest.Connect(t, kafkaconn.Config{Brokers: cluster.Addrs, SessionTimeout: session})
	options := Options{
		Group: "rosterd", Desks: []string{"1"}, Fenced: fenced, Health: func(err error) { l.health.Store(&err) },
	}
	var running sync.WaitGroup
	running.Go(func() {
		Run(t.Context(), client, options, func(ctx context.Context, claim *Claim) {
			l.claims <- claim
			<-ctx.Done()
		})
	})
	t.Cleanup(running.Wait)
	return l
}

func (l *lone) claim(t *testing.T) *Claim {
	t.Helper()
	testkit.Eventually(t, "a desk", func() bool { return len(l.claims) > 0 })
	return <-l.claims
}

func TestASessionTimeoutThatTheBrokerRefusesIsNamed(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.GroupMinSessionTimeout(30*time.Second))
	refused := startLone(t, cluster, 0, false)
	testkit.Eventually(t, "the cause", func() bool {
		err := refused.health.Load()
		return err != nil && strings.Contains((*err).Error(), "refuses a session of 7s: set kafka.session_timeout")
	})
	startLone(t, cluster, 30*time.Second, false).claim(t)
}

func TestAFencedDeskRunsOnWhileItsCoordinatorIsReplaced(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.GroupMinSessionTimeout(time.Second))
	claim := startLone(t, cluster, 2*time.Second, true).claim(t)
	// A new coordinator starts each member's session afresh, so kfake must go on hearing the heartbeats.
	back := time.Now().Add(4 * time.Second)
	cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		if call.Request.Key() != kmsg.Heartbeat.Int16() {
			return next()
		}
		next()
		if time.Now().Before(back) {
			return &kmsg.HeartbeatResponse{ErrorCode: kerr.CoordinatorNotAvailable.Code}
		}
		return call.Request.ResponseKind()
	})
	kafkatest.Must(t, claim.Confirm(t.Context()))
}

func TestAThrottledHeartbeatDoesNotHoldUpTheNext(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t)
	l := startLone(t, cluster, 0, false)
	claim := l.claim(t)
	early := cluster.Throttle(kmsg.Heartbeat, time.Minute)
	testkit.Eventually(t, "more heartbeats", func() bool {
		if err := l.health.Load(); err != nil {
			kafkatest.Must(t, *err)
		}
		return early.Load() >= 2
	})
	kafkatest.Must(t, claim.Confirm(t.Context()))
}

func TestAnOwnerLeavesACoordinatorThatIsCutOff(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.NumBrokers(3))
	claim := startLone(t, cluster, 0, false).claim(t)
	old := cluster.CoordinatorFor("rosterd")
	cluster.CutOff(old)
	for cluster.CoordinatorFor("rosterd") == old {
		cluster.RehashCoordinators()
	}
	// The new coordinator has given the desk away, while the old one goes on accepting heartbeats.
	cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		if call.Node != old && call.Request.Key() == kmsg.Heartbeat.Int16() {
			return &kmsg.HeartbeatResponse{ErrorCode: kerr.UnknownMemberID.Code}
		}
		return next()
	})
	testkit.Eventually(t, "the desk to be given up", func() bool { return claim.owned.Err() != nil })
}
