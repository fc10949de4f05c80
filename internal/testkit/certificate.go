package testkit

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Certificate is self-signed for 127.0.0.1 and localhost. It serves as authority, server and client at once.
type Certificate struct {
	CertFile, KeyFile string
	// Config presents the certificate and trusts no other.
	Config *tls.Config
}

// NewCertificate writes a new certificate and its key as PEM files.
func NewCertificate(t testing.TB) Certificate {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "rosterd test"}, NotBefore: time.Now().Add(-time.Hour),
		NotAfter: time.Now().Add(24 * time.Hour),
		IsCA:     true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, DNSNames: []string{"localhost"},
	}
	signed, signErr := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	private, keyErr := x509.MarshalPKCS8PrivateKey(key)
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})
	pair, pairErr := tls.X509KeyPair(certPEM, keyPEM)
	dir, trusted := t.TempDir(), x509.NewCertPool()
	trusted.AppendCertsFromPEM(certPEM)
	c := Certificate{
		CertFile: filepath.Join(dir, "cert.pem"), KeyFile: filepath.Join(dir, "key.pem"),
		Config: &tls.Config{
			Certificates: []tls.Certificate{pair}, RootCAs: trusted, ClientCAs: trusted, MinVersion: tls.VersionTLS12,
		},
	}
	if err := errors.Join(signErr, keyErr, pairErr, os.WriteFile(c.CertFile, certPEM, 0o600),
		os.WriteFile(c.KeyFile, keyPEM, 0o600)); err != nil {
		t.Fatal(err)
	}
	return c
}
