package kafkaconn

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/saslauthenticate"
	"github.com/segmentio/kafka-go/protocol/saslhandshake"
)

// authenticate logs in, and notes when to retire the connection. A broker hangs up at
// the first request after the session's lifetime, so a new one must take over before.
func (c *Client) authenticate(ctx context.Context, conn *conn) error {
	var handshake saslhandshake.Response
	if err := conn.exchange(ctx, &saslhandshake.Request{Mechanism: c.sasl.Name()}, &handshake); err != nil {
		return fmt.Errorf("it did not begin SASL, so this port may not use it (kafka.sasl): %w", err)
	}
	if handshake.ErrorCode != 0 {
		return permanent{fmt.Errorf("it does not accept SASL %s here, and offers [%s] (kafka.sasl.mechanism)",
			c.sasl.Name(), strings.Join(handshake.Mechanisms, ", "))}
	}
	session, message, err := c.sasl.Start(ctx)
	if err != nil {
		return fmt.Errorf("SASL %s: %w", c.sasl.Name(), err)
	}
	for done := false; !done; {
		sent := time.Now()
		var challenge saslauthenticate.Response
		err := conn.exchange(ctx, &saslauthenticate.Request{AuthBytes: message}, &challenge)
		switch {
		case hungUp(err):
			return fmt.Errorf("it hung up during SASL %s: %s", c.sasl.Name(), c.loginRefused(ctx))
		case err != nil:
			return err
		case challenge.ErrorCode != 0:
			return permanent{
				fmt.Errorf("SASL %s: %s: %s", c.sasl.Name(), kafka.Error(challenge.ErrorCode).Title(),
					c.loginRefused(ctx)),
			}
		case challenge.SessionLifetimeMs > 0:
			lifetime := min(challenge.SessionLifetimeMs, longestSession.Milliseconds())
			conn.retireAt = renewalTime(sent, time.Duration(lifetime)*time.Millisecond)
		}
		done, message, err = session.Next(ctx, challenge.AuthBytes)
		if err != nil {
			// The mechanism's own message may quote the exchange, which is derived from the password.
			return permanent{
				fmt.Errorf("SASL %s: the broker's proof does not hold: %s", c.sasl.Name(), c.loginRefused(ctx)),
			}
		}
	}
	return nil
}

// longestSession keeps a lifetime within what a duration can hold.
const longestSession = 365 * 24 * time.Hour

// renewalTime is four fifths of the way through the life of a session or a token.
func renewalTime(start time.Time, life time.Duration) time.Time { return start.Add(life / 5 * 4) }

// loginRefused gives up a token that the broker has refused, and returns the likely cause.
func (c *Client) loginRefused(ctx context.Context) string {
	tokens, byToken := c.sasl.(*bearer)
	if !byToken {
		return "the username or password is probably wrong (kafka.sasl)"
	}
	tokens.refused(ctx)
	return "the broker refuses the token, so its issuer, audience, scopes or extensions are probably wrong " +
		"(kafka.sasl.oauth)"
}
