package store

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"testing"
)

func TestABackupThatIsCutOrAlteredIsRefused(t *testing.T) {
	var file bytes.Buffer
	err := (Backup{Desk: "default", Records: records("a", "1", "b", "2"), Outbox: entries("m1")}).Encode(&file)
	if err != nil {
		t.Fatal(err)
	}
	whole := file.Bytes()
	const gzipHeader = 10 // not covered by the checksum, and no part of the content
	for i := range whole {
		if _, err := DecodeBackup(bytes.NewReader(whole[:i])); err == nil {
			t.Errorf("accepted the first %d of %d bytes", i, len(whole))
		}
		altered := bytes.Clone(whole)
		altered[i] ^= 0xff
		if _, err := DecodeBackup(bytes.NewReader(altered)); err == nil && i >= gzipHeader {
			t.Errorf("accepted a change to byte %d", i)
		}
	}
}

func TestABackupFromANewerReleaseIsRefused(t *testing.T) {
	var file bytes.Buffer
	packed := gzip.NewWriter(&file)
	fmt.Fprintf(packed, `{"kind":%q,"format":%d}`, backupKind, Format+1)
	if err := packed.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := DecodeBackup(&file); !errors.Is(err, ErrNewerFormat) {
		t.Errorf("got %v", err)
	}
}
