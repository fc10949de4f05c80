package broker

import "encoding/binary"

// An entry of a state log is a length, a checksum, and that many bytes, of which the first two are a version.
const (
	entryHeaderBytes = 8
	minEntryBytes    = 2
)

// entrySize is what the entry at the start claims, or 0 where the file does not hold so much.
func entrySize(rest []byte) int {
	if len(rest) < entryHeaderBytes {
		return 0
	}
	length := int64(binary.LittleEndian.Uint32(rest))
	if length < minEntryBytes || length > int64(len(rest)-entryHeaderBytes) {
		return 0
	}
	return entryHeaderBytes + int(length)
}

// isEntry takes the entry to be of this size, whatever it claims.
func isEntry(rest []byte, size int) bool {
	return size >= entryHeaderBytes+minEntryBytes &&
		checksum(rest[entryHeaderBytes:size]) == binary.LittleEndian.Uint32(rest[4:])
}

// isTorn tells an entry that was cut short from one that is all there but for a wrong bit, perhaps in its length.
func isTorn(rest []byte) bool {
	if entrySize(rest) > 0 || isEntry(rest, len(rest)) {
		return false
	}
	for from := range rest {
		if isEntry(rest[from:], entrySize(rest[from:])) {
			return false
		}
	}
	return true
}

func (in *inspection) checkStateLogs() error {
	for _, name := range stateLogs {
		content, err := in.read(name)
		if err != nil {
			return err
		}
		rest := content
		for isEntry(rest, entrySize(rest)) {
			rest = rest[entrySize(rest):]
		}
		from := len(content) - len(rest)
		switch {
		case len(rest) == 0:
		case isTorn(rest):
			in.dropTail(name, int64(from))
		default:
			return in.damage(name, "the entry at byte %d fails its checksum", from)
		}
	}
	return nil
}
