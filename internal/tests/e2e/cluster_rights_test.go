//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit"
)

// right is one ACL that allows.
type right struct {
	operation kmsg.ACLOperation
	kind      kmsg.ACLResourceType
	name      string
}

func readTopic(name string) right {
	return right{kmsg.ACLOperationRead, kmsg.ACLResourceTypeTopic, name}
}

func writeTopic(name string) right {
	return right{kmsg.ACLOperationWrite, kmsg.ACLResourceTypeTopic, name}
}

func describeConfigs(name string) right {
	return right{kmsg.ACLOperationDescribeConfigs, kmsg.ACLResourceTypeTopic, name}
}

func readGroup(name string) right {
	return right{kmsg.ACLOperationRead, kmsg.ACLResourceTypeGroup, name}
}

// leastRights are all that a daemon needs where its topics exist. Kafka gives Describe with Read and with Write.
func leastRights(s site) []right {
	topics := s.desk.Topics
	return []right{
		readTopic(topics.Fixtures), readTopic(topics.Availability), readTopic(topics.Rosters), readTopic(topics.Rejected),
		writeTopic(topics.Rosters), writeTopic(topics.Rejected),
		readGroup(s.config.Group), readGroup(s.config.Group + "." + s.desk.Name),
	}
}

func (c *cluster) allow(t *testing.T, user string, rights ...right) {
	t.Helper()
	request := kmsg.NewPtrCreateACLsRequest()
	for _, r := range rights {
		request.Creations = append(request.Creations, kmsg.CreateACLsRequestCreation{
			Principal: "User:" + user, Host: "*", PermissionType: kmsg.ACLPermissionTypeAllow, Operation: r.operation,
			ResourceType: r.kind, ResourceName: r.name, ResourcePatternType: kmsg.ACLResourcePatternTypeLiteral,
		})
	}
	response, err := request.RequestWith(t.Context(), c.admin)
	must(t, err)
	for _, result := range response.Results {
		must(t, kerr.ErrorForCode(result.ErrorCode))
	}
}

func (s site) sendInvalid() {
	s.t.Helper()
	invalid := &kgo.Record{Topic: s.desk.Topics.Fixtures, Value: []byte("{not an event")}
	must(s.t, franz(s.t, s.config.Kafka.Brokers).ProduceSync(s.t.Context(), invalid).FirstErr())
}

func (s site) awaitRejected() {
	s.t.Helper()
	testkit.Eventually(s.t, "the rejected topic has a record", func() bool {
		time.Sleep(100 * time.Millisecond)
		extents, err := kafkalog.Extents(s.t.Context(), s.client, s.desk.Topics.Rejected)
		return err == nil && slices.ContainsFunc(extents, func(e kafkalog.Extent) bool { return e.End > 0 })
	})
}

// complains waits for one line of the log that has all these words, in either case.
func (p *process) complains(words ...string) {
	p.t.Helper()
	testkit.Eventually(p.t, "a line of the log has "+strings.Join(words, " and "), func() bool {
		return slices.ContainsFunc(strings.Split(strings.ToLower(p.log.String()), "\n"), func(line string) bool {
			return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(line, word) })
		})
	})
}

// Each right is withheld in turn. The daemon names what it is denied, and once that is granted goes on by itself.
func (c *cluster) testMissingRights(t *testing.T) {
	for name, test := range map[string]struct {
		withheld func(site) right
		// goesOn is for a right without which the desk can still plan and pay.
		goesOn bool
	}{
		"read input":     {withheld: func(s site) right { return readTopic(s.desk.Topics.Availability) }},
		"read rosters":   {withheld: func(s site) right { return readTopic(s.desk.Topics.Rosters) }},
		"write rosters":  {withheld: func(s site) right { return writeTopic(s.desk.Topics.Rosters) }},
		"join the group": {withheld: func(s site) right { return readGroup(s.config.Group) }},
		"write rejected": {withheld: func(s site) right { return writeTopic(s.desk.Topics.Rejected) }, goesOn: true},
		"commit the lag": {withheld: func(s site) right { return readGroup(s.config.Group + ".default") }, goesOn: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := c.newSite(t, 2)
			user := c.scramUser(t, s, "scram-sha-512")
			withheld := test.withheld(s)
			c.allow(t, user, slices.DeleteFunc(leastRights(s), func(r right) bool { return r == withheld })...)
			s.sendInvalid()
			s.daemon.start()
			if withheld == readTopic(s.desk.Topics.Rosters) {
				s.settle() // an empty topic need not be read
				s.redis.Do("FLUSHALL")
			}
			s.daemon.complains(withheld.name, "authori")
			if test.goesOn {
				s.daemon.consuming()
			} else {
				s.daemon.says("503")
				c.allow(t, user, withheld)
			}
			s.callInSick()
		})
	}
}

// Kafka denies a create with the code that it gives for any other right on a topic.
func (c *cluster) testDeniedCreate(t *testing.T) {
	s := c.newSite(t, 2)
	missing := s.config.Group + ".missing"
	user := c.scramUser(t, s, "scram-sha-512")
	c.allow(t, user, append(leastRights(s), readTopic(missing))...)
	s.daemon.start("--topics-fixtures", missing)
	s.daemon.complains("the desk is down", "lacks the right create on topic "+missing)
	c.allow(t, user, right{kmsg.ACLOperationCreate, kmsg.ACLResourceTypeTopic, missing})
	s.daemon.consuming()
}
