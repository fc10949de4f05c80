package meaning

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

// Reading is what a cell says. Only one that is Available or Leave has hours.
type Reading struct {
	Meaning Meaning
	Hours   []Hours
}

// Hours is a start and an end, each as text that reads alone.
type Hours struct{ From, To string }

// Codes is the value of --code: what the user says that texts mean. They outrank the words that are built in.
type Codes struct {
	given   []string
	exact   map[string]Reading
	anyCase map[string]Reading
}

// Set reads TEXT=MEANING.
func (c *Codes) Set(value string) error {
	at := strings.LastIndex(value, "=")
	if at < 1 {
		return errors.New("must be TEXT=MEANING, such as E=06:00-14:00")
	}
	text, said := oneLine(value[:at]), oneLine(value[at+1:])
	reading := Codes{}.Read(said)
	switch strings.ToLower(said) {
	case "live", "on":
		reading.Meaning = Available
	case "ignore":
		reading.Meaning = Withdrawn
	}
	switch reading.Meaning {
	case Unknown:
		return fmt.Errorf("%q is none of hours such as 06:00-14:00, available, off, leave, ignore, live and cancelled",
			said)
	case Approved, Work, Yes:
		reading.Meaning = Available
	case Unavailable:
		reading.Meaning = Leave
	}
	if c.exact == nil {
		c.exact, c.anyCase = map[string]Reading{}, map[string]Reading{}
	}
	c.given = append(c.given, value)
	c.exact[text], c.anyCase[strings.ToLower(text)] = reading, reading
	return nil
}

func (c *Codes) String() string { return strings.Join(c.given, ", ") }

// Type names the value in a command's help.
func (*Codes) Type() string { return "code" }

// Assume guesses what a text means that Ask has asked about, as dates.Options.Assume does for its flags.
func (c *Codes) Assume(flag string) bool {
	text, asked := strings.CutPrefix(flag, "--code ")
	if !asked {
		return false
	}
	// The maps may be shared with the options that are in real use.
	c.exact, c.anyCase = maps.Clone(c.exact), maps.Clone(c.anyCase)
	return c.Set(text+"=09:00-17:00") == nil
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// Given is what the user has said of exactly this text, in any case.
func (c Codes) Given(text string) (Reading, bool) {
	text = oneLine(text)
	if reading, ok := c.exact[text]; ok {
		return reading, true
	}
	reading, ok := c.anyCase[strings.ToLower(text)]
	return reading, ok
}

// NamesWork is the function of that name, but what the user has said of the text comes first.
func (c Codes) NamesWork(text string) bool {
	if reading, ok := c.Given(text); ok {
		return reading.Meaning == Available
	}
	return NamesWork(text)
}

// Other is what the user has said of every text that is not known.
func (c Codes) Other() Reading { return c.exact["*"] }

// Title reads a calendar's title or a row's subject.
func (c Codes) Title(text string) Reading {
	if reading, ok := c.Given(text); ok {
		return reading
	}
	if known := OfTitle(text); known != Unknown {
		return Reading{Meaning: known}
	}
	return c.Other()
}

var (
	betweenItems = regexp.MustCompile(`\s*(?:[,;/&+\n]| and | und )\s*`)
	clock        = `(?:\d{1,2}(?:[:.h]?\d\d)?(?: ?(?:[ap]\.?m\b\.?|uhr|h\b))?|noon|midnight)`
	hoursWithin  = regexp.MustCompile(`(?i)\b` + clock + `(?: ?[-–—] ?| (?:to|until|till|bis) )` + clock)
	onlyJoints   = alone(`from|von|and|und|uhr|h`)
)

// Read reads a cell that may hold words, codes, hours, or a list of them. Leave anywhere in it outranks the rest,
// and any part that is not known makes the whole unknown.
func (c Codes) Read(text string) Reading {
	if reading, ok := c.Given(text); ok {
		return reading
	}
	if hours, ok := hoursOf(text); ok {
		return Reading{Available, []Hours{hours}}
	}
	whole := Of(text)
	if whole >= Off {
		return Reading{Meaning: whole}
	}
	var found []Hours
	for _, item := range betweenItems.Split(strings.TrimSpace(text), -1) {
		hours := c.hoursIn(item)
		if given, _ := c.Given(item); given.Meaning == Leave {
			return given
		}
		if hours == nil && item != "" {
			found = nil
			break
		}
		found = append(found, hours...)
	}
	switch {
	case found != nil:
		return Reading{Available, found}
	case whole != Unknown:
		return Reading{Meaning: whole}
	}
	return c.Other()
}

// hoursIn reads one item of a list: a code, or hours with perhaps a label, as in "Morning (9am-1pm)".
func (c Codes) hoursIn(item string) (found []Hours) {
	if given, ok := c.Given(item); ok {
		return given.Hours
	}
	if hours, ok := hoursOf(item); ok {
		return []Hours{hours}
	}
	label := hoursWithin.ReplaceAllStringFunc(item, func(text string) string {
		hours, ok := hoursOf(text)
		if !ok {
			return text
		}
		found = append(found, hours)
		return " "
	})
	label = strings.Trim(label, " :()[]-")
	given, _ := c.Given(label)
	if label == "" || Of(label).AllowsWork() || given.Meaning == Available || onlyJoints.MatchString(words(label)) {
		return found
	}
	return nil
}

func hoursOf(text string) (Hours, bool) {
	from, to, ok := dates.SplitRange(text)
	return Hours{from, to}, ok && !dates.HasDate(from)
}

// Ask is the error for a text that is not known. Each choice is a meaning that --code could give it.
func Ask(text string, choices ...string) error {
	text = oneLine(text)
	flags := make([]string, len(choices))
	for i, choice := range choices {
		flags[i] = "--code " + quoted(text+"="+choice)
	}
	return &dates.Unsettled{
		Flag:   "--code " + text,
		Fault:  fmt.Sprintf("%.60q is not known", text),
		Advice: "say what it means with " + strings.Join(flags, " or "),
	}
}

var plainWord = regexp.MustCompile(`^[\pL\d=:./_-]+$`)

// quoted is the text as one word for a shell.
func quoted(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	printable := strings.Map(func(r rune) rune {
		if r < ' ' || r == 0x7f {
			return '?'
		}
		return r
	}, text)
	return "'" + strings.ReplaceAll(printable, "'", `'\''`) + "'"
}
