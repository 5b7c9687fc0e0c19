package launcher

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"path/filepath"
	"time"
)

const (
	keyFile         = "tls.key"
	certificateFile = "tls.crt"
	gangName        = "gang.terrafwi.invalid"
)

// NewKeys makes the files, by name, with which the pods of one gang recognise each other.
func NewKeys() (map[string][]byte, error) {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	// The key is deleted with its gang, so dates would only add a way for a wrong clock to stop a run.
	template := &x509.Certificate{
		DNSNames:    []string{gangName},
		NotBefore:   time.Unix(0, 0),
		NotAfter:    time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return nil, err
	}
	key, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		return nil, err
	}
	return map[string][]byte{
		keyFile:         pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}),
		certificateFile: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
	}, nil
}

// loadKeys configures either end of a connection to accept only a holder of the same key.
func loadKeys(folder string) (*tls.Config, error) {
	pair, err := tls.LoadX509KeyPair(filepath.Join(folder, certificateFile), filepath.Join(folder, keyFile))
	if err != nil {
		return nil, err
	}
	gang := x509.NewCertPool()
	gang.AddCert(pair.Leaf)
	return &tls.Config{
		MinVersion:   tls.VersionTLS13,
		Certificates: []tls.Certificate{pair},
		ServerName:   gangName,
		RootCAs:      gang,
		ClientCAs:    gang,
		ClientAuth:   tls.RequireAndVerifyClientCert,
	}, nil
}
