package store

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/testkit"
)

// leastRights is the ACL that docs/operations.md gives.
const leastRights = "~desk:* +evalsha +eval +hmget +hscan +hgetall +hset +hdel"

func openRedis(t testing.TB, options RedisOptions, prefix string) *Redis {
	t.Helper()
	options.Timeout = 30 * time.Second
	r, err := NewRedis(options, prefix)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func wantUsable(t *testing.T, s Backend) {
	t.Helper()
	o := acquire(t, s)
	o.commit(Commit{Put: records("a", "1"), Delete: []string{"b"}, Append: entries("m1", "m2")})
	o.commit(Commit{Trim: 1})
	wantContent(t, s, records("a", "1"), entries("m2"))
}

func TestRedisLeavesWhatItCannotReadUntouched(t *testing.T) {
	t.Parallel()
	server := testkit.StartRedis(t)
	for key, c := range map[string]struct {
		spoil []any
		want  error
	}{
		"newer":  {[]any{"HSET", "newer:state", "format", Format + 1}, ErrNewerFormat},
		"string": {[]any{"SET", "string:state", "text"}, ErrDamaged},
		"edited": {[]any{"HDEL", "edited:state", "format"}, ErrDamaged},
	} {
		s := openRedis(t, RedisOptions{URL: server.URL()}, key)
		o := acquire(t, s)
		server.Do(c.spoil...)
		before := server.Do("DUMP", key+":state")
		wantUnreadable(t, s, o, c.want)
		if server.Do("DUMP", key+":state") != before {
			t.Errorf("%s: the key has changed", key)
		}
	}
}

func TestRedisThatRefusesAWriteAppliesNoPartOfIt(t *testing.T) {
	t.Parallel()
	server := testkit.StartRedis(t, "user desk on >secret "+leastRights)
	s := openRedis(t, RedisOptions{URL: server.URL(), Username: "desk", Password: "secret"}, "desk")
	o := acquire(t, s)
	o.commit(Commit{Put: records("a", "1"), Append: entries("m1")})
	for _, c := range [][2][]any{
		{{"CONFIG", "SET", "maxmemory", "1"}, {"CONFIG", "SET", "maxmemory", "0"}},
		{{"ACL", "SETUSER", "desk", "-hdel"}, {"ACL", "SETUSER", "desk", "+hdel"}},
		{{"ACL", "SETUSER", "desk", "-hset"}, {"ACL", "SETUSER", "desk", "+hset"}},
	} {
		server.Do(c[0]...)
		if o.try(Commit{Put: records("b", "2"), Trim: 1}) == nil || o.try(Commit{Delete: []string{"a"}}) == nil {
			t.Errorf("committed after %v", c[0])
		}
		server.Do(c[1]...)
		wantContent(t, s, records("a", "1"), entries("m1"))
	}
}

func TestRedisThatRestartsKeepsTheOwner(t *testing.T) {
	t.Parallel()
	server := testkit.StartRedis(t)
	s := openRedis(t, RedisOptions{URL: server.URL() + "/3"}, "desk")
	o := acquire(t, s)
	o.commit(Commit{Put: records("a", "1")})
	server.Kill()
	if o.try(Commit{Put: records("b", "2")}) == nil {
		t.Fatal("committed to a server that is down")
	}
	server.Start()
	testkit.Eventually(t, "the commit goes through", func() bool {
		return o.try(Commit{Put: records("b", "2")}) == nil
	})
	wantContent(t, s, records("a", "1", "b", "2"), nil)
	wantContent(t, openRedis(t, RedisOptions{URL: server.URL()}, "desk"), nil, nil)
}

func TestRedisThatDemandsTLSAndAUser(t *testing.T) {
	t.Parallel()
	certificate := testkit.NewCertificate(t)
	server := testkit.StartTLSRedis(t, certificate, "user default off", "user desk on >s3cret/word "+leastRights)
	anonymous := certificate.Config.Clone()
	anonymous.Certificates = nil
	for name, options := range map[string]RedisOptions{
		"no TLS":                {URL: "redis://" + server.Addr, Username: "desk", Password: "s3cret/word"},
		"an unknown authority":  {URL: server.URL(), Username: "desk", Password: "s3cret/word"},
		"no client certificate": {URL: server.URL(), TLS: anonymous, Username: "desk", Password: "s3cret/word"},
		"no user":               {URL: server.URL(), TLS: certificate.Config},
		"a wrong password":      {URL: "rediss://desk:s3cret-wrong@" + server.Addr, TLS: certificate.Config},
	} {
		_, err := openRedis(t, options, "desk").Acquire(t.Context())
		if err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s gave %v", name, err)
		}
	}
	wantUsable(t,
		openRedis(t, RedisOptions{URL: "rediss://desk:s3cret%2Fword@" + server.Addr, TLS: certificate.Config}, "desk"))
}

func TestRedisCluster(t *testing.T) {
	t.Parallel()
	nodes := testkit.StartCluster(t)
	for _, node := range nodes {
		setUser := []any{"ACL", "SETUSER", "desk"}
		for rule := range strings.FieldsSeq("on >secret +cluster|slots +asking " + leastRights) {
			setUser = append(setUser, rule)
		}
		node.Do(setUser...)
	}
	options := RedisOptions{URL: nodes[0].URL(), Cluster: true, Username: "desk", Password: "secret"}
	for i := range 4 {
		wantUsable(t, openRedis(t, options, "desk:"+strconv.Itoa(i)))
	}
	if nodes[0].Do("DBSIZE") == int64(0) || nodes[1].Do("DBSIZE") == int64(0) {
		t.Error("the desks are not on both nodes")
	}
}

func TestRedisSentinelFailover(t *testing.T) {
	t.Parallel()
	group := testkit.StartSentinel(t, "requirepass watchword")
	s := openRedis(t, RedisOptions{
		URL: "redis://" + testkit.FreeAddress(t), Addresses: []string{group.Sentinel.Addr}, // the first is down
		SentinelMaster: group.Name, SentinelPassword: "watchword",
	}, "desk")
	o := acquire(t, s)
	o.commit(Commit{Put: records("a", "1")})
	testkit.Eventually(t, "the replica has the commit", func() bool {
		serial, _ := group.Replica.Try("HGET", "desk:state", "serial")
		return serial == "1"
	})
	group.Master.Kill()
	testkit.Eventually(t, "the new master takes a commit", func() bool {
		return o.try(Commit{Put: records("b", "2")}) == nil
	})
	wantContent(t, s, records("a", "1", "b", "2"), nil)
}

func TestABadURLIsNeverQuoted(t *testing.T) {
	for _, url := range []string{
		"s3cret", "http://:s3cret@localhost", "redis://:s3cret%zz@localhost", "redis://:s3cret@localhost/x",
		"redis://s3cret:12/34@localhost", "redis://s3cret#@localhost", "redis://localhost?password=s3cret",
		"unix://s3cret/socket",
	} {
		if err := (RedisOptions{URL: url}).Check(); err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s gave %v", url, err)
		}
	}
}

// BenchmarkCommit shows that ten records cost the same in a store of any size.
func BenchmarkCommit(b *testing.B) {
	for _, size := range []int{10_000, 100_000} {
		for _, kind := range []string{"bolt", "redis"} {
			b.Run(fmt.Sprintf("%s/%d", kind, size), func(b *testing.B) {
				var s Store = NewBolt(filepath.Join(b.TempDir(), "default.db"))
				if kind == "redis" {
					s = openRedis(b, RedisOptions{URL: testkit.StartRedis(b).URL()}, "desk")
				}
				some := func(count, from int) Commit {
					commit := Commit{Put: map[string][]byte{}}
					for i := range count {
						commit.Put[strconv.Itoa((from+i)*7919%size)] = make([]byte, 200)
					}
					return commit
				}
				o := acquire(b, s)
				o.commit(some(size, 0))
				for i := 0; b.Loop(); i += 10 {
					o.commit(some(10, i))
				}
			})
		}
	}
}
