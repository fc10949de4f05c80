package files

import (
	"bytes"
	"fmt"
	"log/slog"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const longestMark = 4

// The mark of UTF-32 starts with that of UTF-16, so it comes first.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	{"\xef\xbb\xbf", encoding.Nop},
}

// No western word has four accented letters in a row, and another script read as Windows-1252 has little else.
var notWestern = regexp.MustCompile(`[À-ÿ]{4}|\x{fffd}`)

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

// Decode decodes a file to UTF-8 with "\n" for every line ending. A byte-order mark decides, else the
// encoding named, if any. Without either, text that is neither UTF-8 nor UTF-16 is Windows-1252, with a warning.
func Decode(data []byte, encodingName string, log *slog.Logger) (string, error) {
	found, err := encodingOf(data, encodingName)
	if err != nil {
		return "", err
	}
	decoded, err := found.NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("the text cannot be decoded: %w", err)
	}
	// DOS ends a file with Ctrl-Z.
	text := strings.TrimRight(lineEnds.Replace(string(decoded)), "\x00\x1a")
	assumed := found == charmap.Windows1252 && encodingName == ""
	number := 0
	for line := range strings.Lines(text) {
		number++
		switch {
		case strings.ContainsRune(line, 0):
			return "", fmt.Errorf("line %d: a zero byte is not text: save the file as CSV, xlsx or iCalendar", number)
		case !utf8.ValidString(line):
			return "", fmt.Errorf("line %d: the text is not UTF-8, though other parts are: save it again, or give "+
				"--encoding", number)
		case assumed && notWestern.MatchString(line):
			return "", fmt.Errorf("line %d: the text is neither UTF-8 nor Windows-1252: give --encoding, such as "+
				"windows-1251 or shift_jis", number)
		}
	}
	if assumed {
		log.Warn("the text is not UTF-8, so it is read as Windows-1252; --encoding names another")
	}
	return text, nil
}

func encodingOf(data []byte, name string) (encoding.Encoding, error) {
	if marked, _ := markedEncoding(data); marked != nil {
		return marked, nil
	}
	if name != "" {
		named, err := htmlindex.Get(name)
		if err != nil {
			return nil, fmt.Errorf("--encoding: %q is not an encoding such as utf-8, windows-1250 or shift_jis", name)
		}
		if named == unicode.UTF8 {
			return encoding.Nop, nil // its decoder would hide bad bytes
		}
		return named, nil
	}
	if wide := unmarkedUTF16(data[:min(len(data), 512)]); wide != nil {
		return wide, nil
	}
	if mostlyUTF8(data) {
		return encoding.Nop, nil
	}
	return charmap.Windows1252, nil
}

// markedEncoding gives the encoding that a byte-order mark names and the mark's length, or else nil.
func markedEncoding(head []byte) (encoding.Encoding, int) {
	for _, m := range marks {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			return m.encoding, len(m.mark)
		}
	}
	return nil, 0
}

// unmarkedUTF16 is nil for other text. Headers and digits are ASCII, which in UTF-16 has a zero in every other byte.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] < len(head)/16+1:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > len(head)/4 && zeros[1] < len(head)/16+1:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// mostlyUTF8 tells damaged UTF-8 from Windows-1252, in which two bytes seldom make a valid sequence by chance.
func mostlyUTF8(data []byte) bool {
	valid, invalid := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		data = data[size:]
	}
	return valid*10 >= invalid
}
