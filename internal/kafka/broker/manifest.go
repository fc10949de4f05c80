package broker

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
)

// manifestFile ends in .tmp because kfake removes such files as it loads. So a release that does not keep the manifest
// leaves no stale one for the next.
const manifestFile = "manifest.tmp"

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(content []byte) uint32 { return crc32.Checksum(content, castagnoli) }

// manifest says what had reached the disk when the broker last answered. It tells a write that was cut short, which
// nobody was promised, from a file that has lost its end or is gone. After a power cut it may say less than was so.
type manifest struct {
	// Sizes are those of the segments, to the end of a batch, and of the state logs.
	Sizes map[string]int64 `json:"sizes"`
	// Checksums are of the state files, which have none of their own.
	Checksums map[string]uint32 `json:"checksums"`
}

// encode gives one line that starts with its own checksum, since it is written over the one before.
func (m manifest) encode() []byte {
	content, _ := json.Marshal(m) // maps of numbers cannot fail
	return fmt.Appendf(nil, "%08x %s\n", checksum(content), content)
}

// readManifest gives nil where there is none that is whole.
func (f folder) readManifest() (*manifest, error) {
	content, err := f.read(manifestFile)
	line, _, _ := bytes.Cut(content, []byte("\n"))
	sum, text, _ := bytes.Cut(line, []byte(" "))
	var m manifest
	if string(sum) != fmt.Sprintf("%08x", checksum(text)) || json.Unmarshal(text, &m) != nil {
		return nil, err
	}
	return &m, err
}

func (f folder) checksums() (map[string]uint32, error) {
	names, err := f.stateFiles()
	if err != nil {
		return nil, err
	}
	sums := map[string]uint32{}
	for _, name := range names {
		content, err := f.read(name)
		if err != nil {
			return nil, err
		}
		sums[name] = checksum(content)
	}
	return sums, nil
}
