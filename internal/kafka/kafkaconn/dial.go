package kafkaconn

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/apiversions"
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
		api, used := apis[key]
		if used && offered.MinVersion <= api.newest && key.MinVersion() <= offered.MaxVersion {
			conn.versions[key] = min(api.newest, offered.MaxVersion)
		}
	}
	return Code(response.ErrorCode)
}
