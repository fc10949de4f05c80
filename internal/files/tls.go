package files

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"
)

// TLS names the files of a connection to Kafka or Redis.
// It is in use where it is enabled, or any of its other fields is set.
type TLS struct {
	Enabled bool
	// CAFile stands in for the system's authorities.
	CAFile            string
	CertFile, KeyFile string
	// ServerName is the name that every server's certificate must bear. By default it is each server's own.
	ServerName string
}

// Load reads the files, and gives nil where TLS is not in use. Errors name the settings under section, such as
// kafka.tls.
func (t TLS) Load(section string) (*tls.Config, error) {
	if t == (TLS{}) {
		return nil, nil
	}
	for key, path := range map[string]string{"ca_file": t.CAFile, "cert_file": t.CertFile, "key_file": t.KeyFile} {
		if strings.Contains(path, "-----BEGIN") { // any other error would quote it
			return nil, fmt.Errorf("%s.%s: must be a file's path, not its content", section, key)
		}
	}
	config := &tls.Config{ServerName: t.ServerName, MinVersion: tls.VersionTLS12}
	if t.CAFile != "" {
		authorities, err := os.ReadFile(t.CAFile)
		if err != nil {
			return nil, fmt.Errorf("%s.ca_file: %w", section, err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("%s.ca_file: %s holds no PEM certificate", section, t.CAFile)
		}
	}
	if (t.CertFile == "") != (t.KeyFile == "") {
		return nil, fmt.Errorf("%[1]s.cert_file, %[1]s.key_file: give both or neither", section)
	}
	if t.CertFile == "" {
		return config, nil
	}
	// The files are read for each connection, so that a renewed certificate needs no restart.
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		pair, err := tls.LoadX509KeyPair(t.CertFile, t.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("%[1]s.cert_file, %[1]s.key_file: %[2]w", section, err)
		}
		return &pair, nil
	}
	_, err := config.GetClientCertificate(nil)
	return config, err
}
