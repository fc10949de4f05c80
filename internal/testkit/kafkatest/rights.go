package kafkatest

import (
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// StartWithRights starts a broker with some topics, and returns a client whose user has only these rights.
func StartWithRights(t testing.TB, topics []string, rights ...kfake.ACL) (client *kafkaconn.Client, address string) {
	t.Helper()
	login := kafkaconn.SASL{Mechanism: "PLAIN", Username: "rosterd", Password: "password"}
	cluster := Start(t, kfake.EnableSASL(), kfake.EnableACLs(), kfake.SeedTopics(1, topics...),
		kfake.User(login.Mechanism, login.Username, login.Password, rights...))
	return Connect(t, kafkaconn.Config{Brokers: cluster.Addrs, SASL: login}), cluster.Addrs[0]
}

// OnTopic allows one operation on a topic.
func OnTopic(name string, operation kmsg.ACLOperation) kfake.ACL {
	return kfake.ACL{
		Resource: kmsg.ACLResourceTypeTopic, Name: name, Pattern: kmsg.ACLResourcePatternTypeLiteral,
		Operation: operation, Allow: true,
	}
}

// OnGroup allows one operation on a group.
func OnGroup(name string, operation kmsg.ACLOperation) kfake.ACL {
	right := OnTopic(name, operation)
	right.Resource = kmsg.ACLResourceTypeGroup
	return right
}
