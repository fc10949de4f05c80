package kafkaconn

import (
	"errors"
	"fmt"

	"github.com/segmentio/kafka-go"
)

// Right is an operation that an ACL allows, by Kafka's number for it.
type Right int

// The rights that rosterd uses.
const (
	Read            Right = 3
	Write           Right = 4
	Create          Right = 5
	Describe        Right = 8
	DescribeConfigs Right = 10
)

func (r Right) String() string {
	return map[Right]string{
		Read: "Read", Write: "Write", Create: "Create", Describe: "Describe", DescribeConfigs: "DescribeConfigs",
	}[r]
}

// denial is a broker's refusal in words that say what to grant.
type denial struct {
	code     kafka.Error
	right    Right
	resource string
}

func (d denial) Error() string {
	return fmt.Sprintf("rosterd's Kafka user lacks the right %s on %s (%s)", d.right, d.resource, d.code.Title())
}

func (d denial) Unwrap() error { return d.code }

// NameRight says which right a request needed on a topic or group, where it was denied.
// Kafka has one code for all rights on a topic. Any other error is returned as it is.
func NameRight(err error, right Right, name string) error {
	switch code, _ := errors.AsType[kafka.Error](err); code {
	case kafka.TopicAuthorizationFailed, kafka.ClusterAuthorizationFailed:
		return denial{code, right, "topic " + name}
	case kafka.GroupAuthorizationFailed:
		return denial{code, right, "group " + name}
	default:
		return err
	}
}

// Denied reports whether a request failed for want of a right.
func Denied(err error) bool {
	_, denied := errors.AsType[denial](err)
	return denied
}
