// Package files opens, decodes and writes the files that users name.
package files

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"

	"golang.org/x/text/encoding"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Name is what to call the file at this path in a message.
func Name(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

// Open returns the text of a file, or of standard input, as Text does.
func Open(path string) (io.ReadCloser, error) {
	file := io.NopCloser(os.Stdin)
	if path != Stdin {
		opened, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		file = opened
	}
	text, err := Text(file)
	if err != nil {
		_ = file.Close()
		return nil, fmt.Errorf("%s: %w", Name(path), err)
	}
	return struct {
		io.Reader
		io.Closer
	}{text, file}, nil
}

// Text unpacks gzip, turns UTF-16 and UTF-32 into UTF-8 and drops a byte-order mark. It is for JSON and YAML, which it
// streams. Decode is for people's tables, whose encoding can only be told from the whole.
func Text(raw io.Reader) (io.Reader, error) {
	text, err := unpack(raw)
	if err != nil {
		return nil, err
	}
	head, _ := text.Peek(longestMark)
	found, markBytes := markedEncoding(head)
	if found == nil {
		// The first character is ASCII, so it is enough to tell by.
		found = unmarkedUTF16(head[:min(len(head), 2)])
	}
	if _, err := text.Discard(markBytes); err != nil {
		return nil, err
	}
	if found == nil || found == encoding.Nop {
		return text, nil
	}
	return found.NewDecoder().Reader(text), nil
}

// unpack gives the content of gzip, and anything else as it is.
func unpack(raw io.Reader) (*bufio.Reader, error) {
	buffered := bufio.NewReader(raw)
	if head, _ := buffered.Peek(2); !bytes.Equal(head, []byte{0x1f, 0x8b}) {
		return buffered, nil
	}
	unpacked, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, fmt.Errorf("not valid gzip: %w", err)
	}
	return bufio.NewReader(unpacked), nil
}
