package kafkaconn

import (
	"context"
	"fmt"
	"slices"

	"github.com/segmentio/kafka-go/protocol/findcoordinator"
)

// groupsTopic is where Kafka keeps its groups. It exists wherever a group has a coordinator.
const groupsTopic = "__consumer_offsets"

// Coordinator asks once for the address of the broker that runs a consumer group. A broker that is cut
// off may still name itself, so where brokers disagree, one that is in touch with the controller decides.
func (c *Client) Coordinator(ctx context.Context, group string) (string, error) {
	find := func(ctx context.Context, address string) (string, error) {
		var response findcoordinator.Response
		if err := c.inquire(ctx, address, &findcoordinator.Request{Key: group}, &response); err != nil {
			return "", err
		}
		if err := Code(response.ErrorCode); err != nil {
			return "", fmt.Errorf("group %s: %w", group, NameRight(err, Read, group))
		}
		return hostPort(response.Host, response.Port), nil
	}
	brokers := c.brokers.inOrder("")
	first, err := askAny(ctx, c, brokers, find)
	if err != nil {
		return "", err
	}
	others := slices.DeleteFunc(brokers, func(address string) bool { return address == first.address })
	answers := append(askAll(ctx, c, others[:min(len(others), fewestWitnesses)], find), first)
	if !slices.ContainsFunc(answers, func(other reply[string]) bool { return other.value != first.value }) {
		return first.value, nil
	}
	named := map[string]string{}
	var heard []string
	for _, answer := range answers {
		named[answer.address] = answer.value
		heard = append(heard, answer.address)
	}
	current, err := c.inTouch(ctx, heard, groupsTopic)
	if err != nil {
		return "", fmt.Errorf("group %s: the brokers disagree on its coordinator: %w", group, err)
	}
	return named[current], nil
}
