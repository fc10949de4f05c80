package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Field is something that a column may hold.
type Field struct {
	// Name is what --column calls the field, and the header that fits it best.
	Name string
	// Headers are its other names, best first, with commas between them. Case, spaces and punctuation do not count.
	Headers string
	// Vague names, such as "Day", come last, and count only where most of the column's cells pass Fits.
	Vague string
	Fits  func(cell string) bool
}

// Column is one column of a table.
type Column struct {
	Index  int
	Header string
	// Note is what the header says beside its name: a zone or a unit, as in "Kick-off (UTC)" and "duration_min".
	Note string
	// Field is empty where the column holds none of those wanted.
	Field string
	// Named says that the header is the field's own name, or was chosen with --column.
	Named bool
	// Twin is the field that the column repeats with a note, as "Time (ET)" does beside "Time".
	Twin   string
	chosen bool
}

// Unread is the Field of a column that is known to hold nothing of use.
const Unread = "-"

var (
	umlauts = strings.NewReplacer("ä", "a", "ö", "o", "ü", "u", "ß", "ss", "ae", "a", "oe", "o", "ue", "u")
	noted   = regexp.MustCompile(`^(.+?)\s*[(\[](.*)[)\]][\s*:]*$|^(.+?)(?:[\s_]+(?i:in[\s_]+)?((?i:utc|gmt|` +
		`ces?t|mes?z|bst|[ecmp][sd]?t|` +
		`local|ortszeit|min|mins|minutes|minuten|h|hrs|hours|std|stunden))\.?|(Utc|UTC|GMT|Minutes|Hours))$`)
)

// Fold reduces text to what counts when names are compared: its letters and digits, in lower case and without umlauts.
func Fold(text string) string {
	return umlauts.Replace(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '#' {
			return unicode.ToLower(r)
		}
		return -1
	}, text))
}

func splitNote(header string) (name, note string) {
	if m := noted.FindStringSubmatch(norm.NFKC.String(header)); m != nil {
		return m[1] + m[3], m[2] + m[4] + m[5]
	}
	return header, ""
}

// meaning is one field that a header may stand for. A lower rank fits better.
type meaning struct {
	field string
	rank  int
	fits  func(string) bool
}

// vocabulary is the headers that are looked for.
type vocabulary struct {
	meanings map[string][]meaning
	chosen   map[string]string // field → the header that the user named
}

func newVocabulary(fields []Field, choices []string) (vocabulary, error) {
	v := vocabulary{meanings: map[string][]meaning{}, chosen: map[string]string{}}
	var names []string
	for _, field := range fields {
		names = append(names, field.Name)
	}
	for _, choice := range choices {
		name, header, ok := strings.Cut(choice, "=")
		index := slices.IndexFunc(names, func(known string) bool { return Fold(known) == Fold(name) })
		if !ok || index < 0 {
			return v, fmt.Errorf("--column: %q must be FIELD=HEADER, where FIELD is one of %s", choice,
				strings.Join(names, ", "))
		}
		v.chosen[names[index]] = clean(header)
	}
	for _, field := range fields {
		if _, chosen := v.chosen[field.Name]; chosen {
			continue
		}
		vague := strings.Split(field.Vague, ",")
		for rank, header := range slices.Concat([]string{field.Name}, strings.Split(field.Headers, ","), vague) {
			m := meaning{field: field.Name, rank: rank}
			if slices.ContainsFunc(vague, func(name string) bool { return Fold(name) == Fold(header) }) {
				m.fits = field.Fits
			}
			if key := Fold(header); key != "" {
				v.meanings[key] = append(v.meanings[key], m)
			}
		}
	}
	return v, nil
}

// meaningsOf lists what a header may stand for. What the user chose it for leaves no other meaning.
func (v vocabulary) meaningsOf(header string) []meaning {
	if header == "" {
		return nil
	}
	var found []meaning
	for field, chosen := range v.chosen {
		if strings.EqualFold(chosen, header) {
			found = append(found, meaning{field: field})
		} else if Fold(chosen) != "" && Fold(chosen) == Fold(header) {
			found = append(found, meaning{field: field, rank: 1})
		}
	}
	if found != nil {
		slices.SortFunc(found, func(a, b meaning) int { return strings.Compare(a.field, b.field) })
		return found
	}
	found = v.meanings[Fold(header)]
	if found == nil {
		name, _ := splitNote(header)
		found = v.meanings[Fold(name)]
	}
	return found
}
