package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/roster"
)

// giveIDs names each fixture that has no id after its name, and which meeting of that name it is.
func giveIDs(meetings []meeting, options Options) {
	byName := map[string][]*meeting{}
	var names []string
	var unnamed []*meeting
	explicit := map[string]bool{}
	for i := range meetings {
		m := &meetings[i]
		if m.ID != "" {
			m.ID = options.IDPrefix + m.ID
			explicit[m.ID] = true
			continue
		}
		m.slug = slug(m.Name)
		if byName[m.slug] == nil {
			names = append(names, m.slug)
		}
		byName[m.slug] = append(byName[m.slug], m)
		unnamed = append(unnamed, m)
	}
	for _, name := range names {
		same := byName[name]
		slices.SortStableFunc(same, func(a, b *meeting) int {
			return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.Start, b.Start))
		})
		for i, m := range same {
			m.ID = fmt.Sprintf("%s%s-%d", options.IDPrefix, name, i+1)
			if i > 0 && !m.off && !same[i-1].off && m.Start == same[i-1].Start && m.Group == same[i-1].Group {
				options.Log.Warn("two fixtures have the same name and start, and both are kept",
					"place", m.place, "other", same[i-1].place)
			}
		}
	}
	if options.Previous != nil {
		keepIDs(unnamed, explicit, options)
	}
}

// former is a fixture of the earlier import. Only its id is known if that import called it off.
type former struct {
	meeting
	*sent
}

// matching pairs the rows of a file with the fixtures of its earlier import. Each list holds those still unpaired.
type matching struct {
	rows   []*meeting
	former []*former
}

// keepIDs gives each row the id that it had before, so that a pin stays with its game. It pairs rows with earlier
// fixtures by the surest sign first. A row that is new never gets the id of one that was deleted.
func keepIDs(rows []*meeting, explicit map[string]bool, options Options) {
	m := matching{rows: slices.Clone(rows)}
	for _, s := range options.own {
		if f, _ := s.fact.(roster.Fixture); !explicit[s.key.ID] {
			earlier := &former{meeting{Fixture: f, slug: slug(f.Name), number: s.tag.number}, s}
			if f.Name == "" {
				earlier.slug = strings.TrimPrefix(stemOf(s.key.ID), options.IDPrefix)
			}
			earlier.position = len(m.former)
			m.former = append(m.former, earlier)
		}
	}
	for i, row := range rows {
		row.position = i
	}
	// What stands is paired before what was removed.
	slices.SortStableFunc(m.former, func(a, b *former) int { return compareBools(a.removed, b.removed) })

	m.pairBy(func(f *meeting) string { return fmt.Sprint(f.slug, " ", f.Start, " ", f.Group) }, inOrder)
	m.pairBy(func(f *meeting) string { return fmt.Sprint(f.slug, " ", f.Start) }, inOrder)
	m.former = slices.DeleteFunc(m.former, func(f *former) bool { return f.tag.lost })
	m.pairBy(func(f *meeting) string { return ifNumbered(f, f.slug) }, inOrder)
	m.pairBy(func(f *meeting) string { return fmt.Sprint(f.slug, " ", f.Start/(24*60)) }, nearest)
	m.takeCalledOff(func(row *meeting) bool { return row.off })
	m.pairBy(func(f *meeting) string { return f.slug }, nearest)
	m.pairBy(func(f *meeting) string { return ifNumbered(f, f.Start.String()) }, inOrder)
	m.pairBy(func(f *meeting) string { return f.Start.String() }, renamed(rows))
	m.takeCalledOff(func(*meeting) bool { return true })
	m.nameNew(explicit, options)
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func ifNumbered(f *meeting, text string) string {
	if f.number == 0 {
		return ""
	}
	return fmt.Sprint(f.number, " ", text)
}

// chooser picks the row for an earlier fixture, among those that share a sign with it, or gives -1. rivals is the
// earlier fixtures that share the sign too and are still to be paired, f included.
type chooser func(f *former, rivals []*former, rows []*meeting) int

// pairBy pairs those with the same sign. An empty sign pairs nothing.
func (m *matching) pairBy(sign func(*meeting) string, choose chooser) {
	rows, rivals := map[string][]*meeting{}, map[string][]*former{}
	for _, row := range m.rows {
		rows[sign(row)] = append(rows[sign(row)], row)
	}
	for _, f := range m.former {
		if key := sign(&f.meeting); f.fact != nil && key != "" {
			rivals[key] = append(rivals[key], f)
		}
	}
	for key, left := range rivals {
		for _, f := range slices.Clone(left) {
			if len(rows[key]) == 0 {
				break
			}
			if at := choose(f, left, rows[key]); at >= 0 {
				pair(rows[key][at], f)
				rows[key] = slices.Delete(rows[key], at, at+1)
				left = slices.DeleteFunc(left, func(other *former) bool { return other == f })
			}
		}
	}
	m.dropPaired()
}

func pair(row *meeting, f *former) {
	row.ID = f.key.ID
	row.paired, f.paired = true, true
}

func (m *matching) dropPaired() {
	m.rows = slices.DeleteFunc(m.rows, func(row *meeting) bool { return row.paired })
	m.former = slices.DeleteFunc(m.former, func(f *former) bool { return f.paired })
}

func inOrder(f *former, _ []*former, rows []*meeting) int {
	return max(0, slices.IndexFunc(rows, func(row *meeting) bool { return row.number == f.number }))
}

// nearest keeps the order of meetings that have all moved. Where some have come or gone, it pairs a fixture with the
// row nearest in time, unless that is nearer to another.
func nearest(f *former, rivals []*former, rows []*meeting) int {
	closest := func(a, b *meeting) int { return cmp.Compare(gap(a, &f.meeting), gap(b, &f.meeting)) }
	if len(rivals) == len(rows) {
		earlier := 0
		for _, rival := range rivals {
			if rival.Start < f.Start {
				earlier++
			}
		}
		byStart := slices.SortedStableFunc(slices.Values(rows), func(a, b *meeting) int {
			return cmp.Compare(a.Start, b.Start)
		})
		return slices.Index(rows, byStart[earlier])
	}
	row := slices.MinFunc(rows, closest)
	if len(rivals) > len(rows) && slices.ContainsFunc(rivals, func(rival *former) bool {
		return gap(row, &rival.meeting) < gap(row, &f.meeting)
	}) {
		return -1
	}
	return slices.Index(rows, row)
}

func gap(a, b *meeting) roster.Minute { return max(a.Start-b.Start, b.Start-a.Start) }

var placeholder = regexp.MustCompile(`(^|-)(\d[a-l]+|[a-l]\d|(w|l|ru|qf|sf)\d+|winners?|losers?|runners?|sieger|` +
	`gewinner|verlierer|erster|zweiter|1st|2nd|3rd|tb[acd]|to-be|qualifier|seed|group|gruppe|n-n|fixture)(-|$)`)

// renamed pairs fixtures with one start and sport where a side has stayed, the name is nearly the same, or it was a
// placeholder. Any other game at that time is another game, unless it has the same place in a numbered list.
func renamed(all []*meeting) chooser {
	return func(f *former, rivals []*former, rows []*meeting) int {
		may := func(row *meeting) bool {
			return (row.off || row.Group == f.Group) && (f.number == 0 || row.number == 0)
		}
		if at := slices.IndexFunc(rows,
			func(row *meeting) bool { return may(row) && sharesSide(row.slug, f.slug) }); at >= 0 {
			return at
		}
		return slices.IndexFunc(rows, func(row *meeting) bool {
			claimed := slices.ContainsFunc(rivals, func(rival *former) bool { return sharesSide(row.slug, rival.slug) })
			if !may(row) || claimed {
				return false
			}
			inPlace := row.position == f.position
			follows := row.position == 0 || all[row.position-1].number == row.number-1
			return row.number != 0 && inPlace && follows ||
				placeholder.MatchString(f.slug) && (inPlace || len(rivals) == len(rows)) ||
				len(rivals) == 1 && isNearlyTheSame(row.slug, f.slug)
		})
	}
}

func sharesSide(a, b string) bool {
	sides := strings.Split(a, "-v-")
	return len(sides) == 2 && slices.ContainsFunc(strings.Split(b, "-v-"), func(side string) bool {
		return slices.Contains(sides, side) && !placeholder.MatchString(side)
	})
}

// isNearlyTheSame reports whether one name holds the other, or two thirds of the longer are at the ends of both.
func isNearlyTheSame(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	head, tail := 0, 0
	for head < len(a) && a[head] == b[head] {
		head++
	}
	for head+tail < len(a) && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return 3*(head+tail) >= 2*len(b) || strings.Contains("-"+b+"-", "-"+a+"-")
}

// takeCalledOff gives rows the ids under which the earlier import called off a fixture of their name.
func (m *matching) takeCalledOff(wanted func(*meeting) bool) {
	byStem := map[string][]*former{}
	for _, f := range m.former {
		if f.fact == nil {
			byStem[stemOf(f.key.ID)] = append(byStem[stemOf(f.key.ID)], f)
		}
	}
	for _, row := range m.rows {
		stem := stemOf(row.ID)
		if left := byStem[stem]; len(left) > 0 && wanted(row) {
			at := max(0, slices.IndexFunc(left, func(f *former) bool { return f.key.ID == row.ID }))
			pair(row, left[at])
			byStem[stem] = slices.Delete(left, at, at+1)
		}
	}
	m.dropPaired()
}

func stemOf(id string) string { return madeSuffix.ReplaceAllString(id, "") }

// nameNew numbers the rows that are new after every id that their name has had.
func (m *matching) nameNew(explicit map[string]bool, options Options) {
	highest := map[string]int{}
	for _, s := range options.Previous.all {
		stem := stemOf(s.key.ID)
		number, _ := strconv.Atoi(strings.TrimPrefix(s.key.ID[len(stem):], "-"))
		if s.key.Kind == roster.KindFixture {
			highest[stem] = max(highest[stem], number)
		}
	}
	slices.SortStableFunc(m.rows, func(a, b *meeting) int {
		return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.Start, b.Start))
	})
	for _, row := range m.rows {
		stem := stemOf(row.ID)
		for taken := true; taken; taken = explicit[row.ID] {
			highest[stem]++
			row.ID = fmt.Sprintf("%s-%d", stem, highest[stem])
		}
	}
}
