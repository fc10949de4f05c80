package kafkaconn

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/apiversions"
	"github.com/segmentio/kafka-go/protocol/saslauthenticate"
	"github.com/segmentio/kafka-go/protocol/saslhandshake"
)

// dial opens a connection step by step. A broker that dislikes a step just
// hangs up, so the step that failed is the only clue to the setting at fault.
func (c *Client) dial(ctx context.Context, address string) (*conn, error) {
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot connect: %w", err)
	}
	conn := &conn{socket: socket, clientID: c.clientID, versions: map[protocol.ApiKey]int16{protocol.ApiVersions: 0}}
	if c.tls != nil {
		err = c.secure(ctx, conn, address)
	}
	if err == nil {
		err = c.agreeVersions(ctx, conn)
	}
	if err == nil && c.sasl != nil {
		err = c.authenticate(ctx, conn)
	}
	if err != nil {
		conn.close()
		return nil, err
	}
	return conn, nil
}

func (c *Client) secure(ctx context.Context, conn *conn, address string) error {
	config := c.tls.Clone()
	if config.ServerName == "" {
		config.ServerName, _, _ = net.SplitHostPort(address)
	}
	secured := tls.Client(conn.socket, config)
	err := secured.HandshakeContext(ctx)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return permanent{
			fmt.Errorf("its certificate is not trusted (kafka.tls.ca_file, kafka.tls.server_name): %w", err),
		}
	}
	if err != nil {
		return fmt.Errorf("the TLS handshake failed, so this port may not speak TLS, or may want a client "+
			"certificate (kafka.tls): %w", err)
	}
	conn.socket = secured
	return nil
}

func (c *Client) agreeVersions(ctx context.Context, conn *conn) error {
	var response apiversions.Response
	err := conn.exchange(ctx, new(apiversions.Request), &response)
	switch {
	case err == nil:
	case ctx.Err() != nil:
		return err
	case c.tls != nil:
		// Under TLS 1.3 a client learns that its certificate was refused only when it first reads.
		return fmt.Errorf("it hung up after the TLS handshake, so it may want a client certificate that it trusts "+
			"(kafka.tls.cert_file): %w", err)
	default:
		return fmt.Errorf("it did not greet us as Kafka does, so it may demand TLS (kafka.tls), or be something "+
			"else: %w", err)
	}
	for _, offered := range response.ApiKeys {
		key := protocol.ApiKey(offered.ApiKey)
		if newest, used := newestVersions[key]; used && offered.MinVersion <= newest &&
			key.MinVersion() <= offered.MaxVersion {
			conn.versions[key] = min(newest, offered.MaxVersion)
		}
	}
	return Code(response.ErrorCode)
}

func (c *Client) authenticate(ctx context.Context, conn *conn) error {
	var handshake saslhandshake.Response
	if err := conn.exchange(ctx, &saslhandshake.Request{Mechanism: c.sasl.Name()}, &handshake); err != nil {
		return fmt.Errorf("it did not begin SASL, so this port may not use it (kafka.sasl): %w", err)
	}
	if handshake.ErrorCode != 0 {
		return permanent{fmt.Errorf("it does not accept SASL %s here, and offers [%s] (kafka.sasl.mechanism)",
			c.sasl.Name(), strings.Join(handshake.Mechanisms, ", "))}
	}
	const wrong = "the username or password is probably wrong (kafka.sasl)"
	session, message, err := c.sasl.Start(ctx)
	for done := false; err == nil && !done; {
		var challenge saslauthenticate.Response
		if err := conn.exchange(ctx, &saslauthenticate.Request{AuthBytes: message}, &challenge); hungUp(err) {
			return fmt.Errorf("it hung up during SASL %s: %s", c.sasl.Name(), wrong)
		} else if err != nil {
			return err
		}
		if challenge.ErrorCode != 0 {
			return permanent{
				fmt.Errorf("SASL %s: %s: %s", c.sasl.Name(), kafka.Error(challenge.ErrorCode).Title(), wrong),
			}
		}
		done, message, err = session.Next(ctx, challenge.AuthBytes)
	}
	if err != nil {
		// The mechanism's own message may quote the exchange, which is derived from the password.
		return permanent{fmt.Errorf("SASL %s: the broker's proof does not hold: %s", c.sasl.Name(), wrong)}
	}
	return nil
}
