package table

import (
	"bytes"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var testFields = []Field{
	{Name: "name", Headers: "begegnung"},
	{
		Name: "start", Headers: "kick off, anstoß", Vague: "day", Fits: func(cell string) bool {
			return strings.HasPrefix(cell, "20")
		},
	},
}

// show gives each row's name and start, or the error.
func show(data []byte, options Options) string {
	options.Fields, options.Log = testFields, slog.New(slog.DiscardHandler)
	tables, err := Read(data, options)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, t := range tables {
		for _, row := range t.Rows {
			rows = append(rows, row.Get("name")+"@"+row.Get("start"))
		}
	}
	return strings.Join(rows, " ")
}

func TestOneTableHoweverItIsSaved(t *testing.T) {
	const plain = "name,start\nKöln,20:30\n"
	encoded := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(plain)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for trait, text := range map[string]string{
		"plain":               plain,
		"a mark":              "\ufeff" + plain,
		"UTF-16":              encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 with no mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":        encoded(charmap.Windows1252),
		"decomposed letters":  "name,start\nKo\u0308ln,20:30",
		"semicolons":          "BEGEGNUNG;Anstoß;Ort, Land\r\nKöln;20:30;a, b, c\r\n",
		"tabs":                "Name\tKick-Off (UTC)\rKöln\t20:30\r",
		"sep=":                "sep=:\r\nname:start\r\nKöln:\"20:30\"\r\n",
		"a title": "Fixtures, March;;\nName;all of them;\n\n;;\n name ; start ;\n;;\n Köln\u00a0; " +
			"\"20:30\";\n;;\n",
		"a second header": "name,start\nname,start\nKöln,20:30\nTotal,\n# end\n",
		"a stray quote":   "name,start,note\nKöln,20:30,a 5\" screen\n",
		"kept as text":    "name,start\nKöln,=\"20:30\"\n",
		"a vague header":  "name,day\nKöln,20:30\n",
		"a better header": "name,day,kick-off\nKöln,2026,20:30\n",
	} {
		if got := show([]byte(text), Options{}); got != "Köln@20:30" {
			t.Errorf("%s: %s", trait, got)
		}
	}
}

func TestFaultsNameThePlaceAndTheWayOut(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"name,start\n\n\"a,1\nb,2\n", "", `row 3: a cell opens with "`},
		{"name,start\na, b,1\n", "", `row 2: "1" is beyond the header's 2 columns`},
		{"name,start,Start\na,1,2\n", "", "--column start=HEADER"},
		{"name,start,Start\na,1,1\n", "", "a@1"},
		{"name,start\n#REF!,1\n", "", `row 2, column "name": #REF!`},
		{"name,start\nKöln,1\nK\xf6ln,2\n", "", "line 3: the text is not UTF-8"},
		{"name,wann genau\na,1\n", "start=Wann Genau", "a@1"},
		{"name,start\na,1\n", "start=", "a@"},
		{"name,start\na,1\n", "start=Zeit", `no header "Zeit"`},
		{"name,start\na,1\n", "venue=Ort", "FIELD is one of name, start"},
		{"\xd0\xcf\x11\xe0", "", "old .xls"},
		{"name,start\n\xc7\xe5\xed\xe8\xf2,1\n", "", "line 2: the text is neither UTF-8 nor Windows-1252"},
		{"<html><table>", "", "HTML"},
		{"\x89PNG\x00\x00\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09", "", "not text"},
		{"sep=,\n" + strings.Repeat(",", maxColumns+1), "", "over the limit"},
	} {
		var options Options
		if c.column != "" {
			options.Columns = []string{c.column}
		}
		if got := show([]byte(c.text), options); !strings.Contains(got, c.want) {
			t.Errorf("%.40q: %s, want %s", c.text, got, c.want)
		}
	}
	if got := show([]byte("name,start\n\xa3\xf3d\x9f,1\n"), Options{Encoding: "windows-1250"}); got != "Łódź@1" {
		t.Errorf("with an encoding named: %s", got)
	}
}

func TestWholeNumbers(t *testing.T) {
	for cell, want := range map[string]string{
		"80": "80", "80,0": "80", "80.00": "80", "8E+1": "80", "1 000": "1000", "1'000": "1000", "1,000,000": "1000000",
		"1.000,00": "1000",
		"1.000":    "decimal mark or", "1,000": "decimal mark or", "80,5": "not a whole", "0x10": "not a whole",
		"Inf": "not a whole", "1e99": "not a whole",
	} {
		value, err := Whole(cell)
		if err == nil && fmt.Sprint(value) != want ||
			err != nil && (len(want) < 10 || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: %d, %v, want %s", cell, value, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("sep=;\ntitle\nname;start\n\"a\"\"b\";1\nc\"d;2\n"))
	f.Add([]byte("\xff\xfen\x00a\x00m\x00e\x00\n\x00a\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		tables, _ := Read(data, Options{Fields: testFields, Log: slog.New(slog.DiscardHandler)})
		for _, table := range tables {
			for _, row := range table.Rows {
				if len(row.Cells) != len(table.Columns) ||
					!bytes.Equal(bytes.ToValidUTF8([]byte(row.Get("name")), nil), []byte(row.Get("name"))) {
					t.Errorf("%s is %q under %d columns", row.Place(), row.Cells, len(table.Columns))
				}
			}
		}
	})
}
