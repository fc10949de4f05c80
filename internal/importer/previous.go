package importer

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// What a planner's command sends has this source, and no import removes it.
const plannerSource = "/rosterd/planner"

// Previous is the events that were sent before an import. Its zero value is ready for use.
type Previous struct {
	// Everything says that the events are all that a daemon was sent, and not only those of one file. Then only what
	// an import sent, and is not over, is ever removed.
	Everything bool
	// Force lets an import remove most of what there is.
	Force bool

	judge latest.Judge
	byKey map[roster.Key]*sent
	all   []*sent
}

// sent is what is known of one fact.
type sent struct {
	key roster.Key
	// fact is the last that was upserted, even where it has been removed since. It is nil if only a removal is known.
	fact    roster.Fact
	removed bool
	// source is that of the latest event, and imported says that some event came from an import.
	source   string
	imported bool
	tag      tag
}

// Add takes the next event. A fact of a problem file is an event with no source.
func (p *Previous) Add(event roster.Event) {
	if event.Source != "" && !p.judge.Wins(event) {
		return
	}
	s := p.byKey[event.Key]
	if s == nil {
		if p.byKey == nil {
			p.byKey = map[roster.Key]*sent{}
		}
		s = &sent{key: event.Key}
		p.byKey[event.Key] = s
		p.all = append(p.all, s)
	}
	s.source, s.removed = event.Source, event.Fact == nil
	if event.Fact != nil {
		s.fact = event.Fact
	}
	if event.Source == source {
		s.imported, s.tag = true, tagIn(event.ID)
	}
}

// tag is what an event's id says after its hash, for a later import to read.
type tag struct {
	// file stands for the kind that the file was read as, its prefix and its --operator.
	file   string
	number int
	lost   bool
}

var tagged = regexp.MustCompile(`^[0-9a-f]{24}\.([0-9a-f]{8})(?:\.(\d+))?(\.lost)?$`)

func tagIn(eventID string) tag {
	m := tagged.FindStringSubmatch(eventID)
	if m == nil {
		return tag{}
	}
	number, _ := strconv.Atoi(m[2])
	return tag{m[1], number, m[3] != ""}
}

// tagOf is empty for a plain import, which a later one can tell by that.
func tagOf(e entry, options Options) string {
	if options.IDPrefix == "" && options.Previous == nil && e.key.Kind != roster.KindAbsence {
		return ""
	}
	text := "." + fileTag(options)
	if e.number > 0 {
		text += "." + strconv.Itoa(e.number)
	}
	if e.lost {
		text += ".lost"
	}
	return text
}

func fileTag(options Options) string {
	file := string(options.kind) + " " + options.IDPrefix
	if options.Operator != "" && (options.kind == roster.KindAvailability || options.kind == roster.KindAbsence) {
		file += "\n" + options.Operator
	}
	sum := sha256.Sum256([]byte(file))
	return fmt.Sprintf("%x", sum[:4])
}

// ownedBy lists the facts that came from the file in hand, as far as their tags and ids tell, in the order sent.
func (p *Previous) ownedBy(options Options) (own []*sent) {
	if p == nil {
		return nil
	}
	file := fileTag(options)
	for _, s := range p.all {
		ofKind := s.key.Kind == options.kind
		switch {
		case p.Everything && !s.imported:
		case s.tag.file != "":
			if s.tag.file == file && (ofKind || s.key.Kind == roster.KindAbsence) {
				own = append(own, s)
			}
		case !ofKind || s.key.Kind == roster.KindAbsence:
		case s.hasPrefix(options.IDPrefix, p.Everything):
			own = append(own, s)
		}
	}
	return own
}

var madeSuffix = regexp.MustCompile(`-\d+$`)

// hasPrefix judges a fact with no tag by its id. One that was made from a name or an operator shows its whole prefix,
// so that men-u21- is not taken for men-.
func (s *sent) hasPrefix(prefix string, everything bool) bool {
	id := s.key.ID
	switch fact := s.fact.(type) {
	case roster.Fixture:
		stem := madeSuffix.ReplaceAllString(id, "")
		if shown, made := strings.CutSuffix(stem, slug(fact.Name)); made && stem != id {
			return shown == prefix
		}
	case roster.Availability:
		if at := strings.Index(id, fact.Operator+"/"); at >= 0 && !strings.HasPrefix(id, prefix+fact.Operator+"/") {
			return false
		}
	case roster.Operator, roster.Ruleset:
		return prefix == "" || !everything // their ids take no prefix
	}
	return strings.HasPrefix(id, prefix)
}

// lostEntries removes what the file had before and has no more.
func lostEntries(entries []entry, options Options) ([]entry, error) {
	named := map[roster.Key]bool{}
	oneOperator := options.Operator != "" && options.kind != roster.KindFixture
	for _, e := range entries {
		named[e.key] = true
		if operator, _ := personAndSpan(e.fact); operator != "" && operator != options.Operator {
			oneOperator = false
		}
	}
	var lost []entry
	standing := 0
	for _, s := range options.own {
		operator, span := personAndSpan(s.fact)
		switch {
		case s.removed || s.source == plannerSource || oneOperator && operator != options.Operator:
		case options.Previous.Everything && (s.source != source || span.End != 0 && span.End.Time().Before(options.At)):
		case named[s.key]:
			standing++
		default:
			standing++
			lost = append(lost, entry{key: s.key, place: "the earlier import", lost: true})
		}
	}
	if len(lost) == 0 {
		return nil, nil
	}
	// Next week's file, or another league's, would otherwise empty the roster.
	const many = 10
	if options.Previous.Everything && !options.Previous.Force && len(lost) >= many && 2*len(lost) > standing {
		return nil, fmt.Errorf("--replace would remove %d of the %d facts imported before, such as %s %q: "+
			"give this file an --id-prefix of its own if it is another one, or give --force",
			len(lost), standing, lost[0].key.Kind, lost[0].key.ID)
	}
	options.Log.Info("removing what the file has lost", "facts", len(lost), "first", lost[0].key.ID)
	slices.SortFunc(lost, func(a, b entry) int { return strings.Compare(a.key.ID, b.key.ID) })
	return lost, nil
}

func personAndSpan(fact roster.Fact) (string, roster.Span) {
	switch f := fact.(type) {
	case roster.Availability:
		return f.Operator, f.Span
	case roster.Absence:
		return f.Operator, f.Span
	case roster.Fixture:
		return "", f.Span
	case roster.Operator:
		return f.ID, roster.Span{}
	}
	return "", roster.Span{}
}
