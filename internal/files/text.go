// Package files opens the problems, plans and logs that users name on the command line.
package files

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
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
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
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

// Text unpacks gzip, turns UTF-16 into UTF-8 and drops a byte-order mark.
func Text(raw io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(raw)
	if head, _ := buffered.Peek(2); bytes.Equal(head, []byte{0x1f, 0x8b}) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, fmt.Errorf("not valid gzip: %w", err)
		}
		buffered = bufio.NewReader(unpacked)
	}
	head, _ := buffered.Peek(3)
	switch {
	case string(head) == "\ufeff":
		_, err := buffered.Discard(len(head))
		return buffered, err
	// JSON starts with an ASCII character, so a zero byte beside it means UTF-16 with no mark.
	case len(head) > 1 && (head[0] == 0xff && head[1] == 0xfe || head[0] != 0 && head[1] == 0):
		return transform.NewReader(buffered, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()), nil
	case len(head) > 1 && (head[0] == 0xfe && head[1] == 0xff || head[0] == 0 && head[1] != 0):
		return transform.NewReader(buffered, unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()), nil
	}
	return buffered, nil
}
