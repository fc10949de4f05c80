package rota

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// readGrid reads a sheet that has a column for each day, and reports whether it is one.
func (r *reader) readGrid(sheet table.Sheet) (bool, error) {
	s := sheetReader{r, sheet}
	first, found := s.firstHeader()
	if !found {
		return false, nil
	}
	blocks, err := s.blocks(first)
	if err != nil {
		return true, err
	}
	// "Mo" and "Di" are also people, and "SA" a column in a list.
	t := blocks[0].table
	if column, dated := datedColumn(t); dated && (len(blocks[0].days) < 2 || !t.Has("operator", "last_name")) {
		return false, nil
	} else if dated {
		fault := fmt.Sprintf("%s: there are dates under %.40q as well as a column for each day", t.Place(),
			column.Header)
		return true,
			dates.Need(fault, "--column week", "=%q if each is the first day of its row's week, or else --column %s=",
				column.Header, column.Field)
	}
	ReportColumns(t, r.Log)
	g := r.newGrid()
	for _, b := range blocks {
		g.learnBlock(b)
	}
	c := calendar{grid: g}
	for _, b := range blocks {
		g.readBlock(b, &c)
	}
	return true, nil
}

func datedColumn(t *table.Table) (table.Column, bool) {
	at := slices.IndexFunc(t.Columns, func(column table.Column) bool {
		return (column.Field == "date" || column.Field == "start") && t.Mostly(column, dates.HasDate)
	})
	if at < 0 {
		return table.Column{}, false
	}
	return t.Columns[at], true
}

func (g *grid) learnBlock(b block) {
	for _, d := range b.days {
		g.dates.LearnOn(b.table.Place(), d.date, d.weekday)
	}
	for _, row := range b.table.Rows {
		g.dates.LearnOn(row.Place(), row.Get("week"), b.days[0].weekday)
		for _, column := range b.table.Columns {
			if slices.Contains([]string{dayField, "start", "time", "end", "end_time"}, column.Field) {
				g.learn(row.Cells[column.Index])
			}
		}
	}
}

// personRow is a row of a grid, with its days dated.
type personRow struct {
	table.Row
	dayCells
	dates []time.Time
}

func (g *grid) readBlock(b block, c *calendar) {
	t := b.table
	stray := takeTimesBeside(t)
	words := g.wordColumnsOf(t)
	c.readTitles(b)
	g.leaveTitled = g.leaveTitled || slices.ContainsFunc(b.titles, meaning.NamesLeave)
	var people []personRow
	for _, row := range g.latestAnswers(b) {
		if isTitle(row, false) {
			c.readTitle(textOf([]table.Row{row})[0], b)
			continue
		}
		p := personRow{Row: row}
		p.operator = g.operatorOf(t, row)
		if p.operator == "" {
			g.refuseNobody(b, row)
			continue
		}
		var err error
		p.dates, err = c.datesOf(b, p)
		if err != nil {
			g.faults.Add(err)
			p.dates = nil
		}
		p.beside = g.sayBeside(row, words)
		p.beside.hours, p.tickFault = g.hoursBeside(row, p.beside, stray)
		people = append(people, p)
	}
	for i, d := range b.days {
		for _, p := range people {
			for _, column := range d.columns {
				p.cells = append(p.cells, gridCell{
					p.Cell(column.index), p.PlaceIn(t.Columns[column.index]), column.label, column.role,
				})
			}
			if p.dates == nil {
				// The codes are still read, so that one refusal names them too.
				_, err := g.sayDay(p.dayCells)
				g.faults.Add(err)
				continue
			}
			p.day = dates.Stamp{HasDate: true, Date: p.dates[i], Zone: p.Text("timezone")}
			p.weekly = d.date == "" && d.number == 0
			g.readDay(p.dayCells)
		}
	}
}

func (g *grid) operatorOf(t *table.Table, row table.Row) string {
	corner := ""
	if t.Columns[0].Field == "" {
		corner = Corner(t, row)
	}
	return cmp.Or(Person(row, "operator"), row.Text("id"), corner, g.Operator)
}

func (g *grid) refuseNobody(b block, row table.Row) {
	for _, d := range b.days {
		if column := b.table.Columns[d.columns[0].index]; row.Cells[column.Index] != "" {
			advice := "=HEADER, or --operator"
			if b.table.Has("operator") {
				advice = "=HEADER, or fill it in"
			}
			g.faults.Add(fmt.Errorf("%s: %w", row.PlaceIn(column),
				dates.Need(errNobody.Error(), "--column operator", "%s", advice)))
			return
		}
	}
}

// sayBeside reads the words in a row's other columns. A note may be about one day, so it only gets a warning.
func (g *grid) sayBeside(row table.Row, words wordColumns) saying {
	notes := words.notes
	words.notes = nil
	s := g.say(row, words)
	if s.unknown != nil {
		g.warnOnce("a status is not known, and the row's days count; --code TEXT=leave or --code TEXT=off says "+
			"otherwise",
			s.unknown.place, s.unknown.text)
	}
	for _, column := range notes {
		text := row.Cells[column.Index]
		if column.Index == 0 || !noteHeader.MatchString(table.Fold(column.Header)) || text == "" {
			continue
		}
		if given, ok := g.Codes.Given(text); ok {
			s.add(given, text)
		} else if m, sure := meaning.OfNote(text); sure && meaning.IsOnlyLeave(text) {
			s.add(meaning.Reading{Meaning: meaning.Leave}, text)
		} else if m != meaning.Unknown && !g.Absences {
			g.warnOnce("a note speaks of leave, but the row's days count; write the leave under its days",
				row.PlaceIn(column), text)
		}
	}
	return s
}

var (
	startHeader = regexp.MustCompile(`start|begin|from|earliest|von$|anfang|(work(ing)?|usual|shift)(hours|` +
		`times?)|arbeitszeit`)
	breakHeader = regexp.MustCompile(`break|lunch|pause`)
	endHeader   = regexp.MustCompile(`end|finish|until|latest|to$|bis$`)
)

// takeTimesBeside looks for a start and an end among the other columns, and returns the times that are still unread.
func takeTimesBeside(t *table.Table) []table.Column {
	for _, column := range timetable.StrayTimes(t, true) {
		switch header := table.Fold(column.Header); {
		case breakHeader.MatchString(header):
		case !t.Has("start", "time") && !t.Declined("time") && startHeader.MatchString(header):
			t.Assign("time", column)
		case !t.Has("end", "end_time") && endHeader.MatchString(header):
			t.Assign("end", column)
		}
	}
	if t.Has("start", "time") || t.Declined("time") {
		return nil
	}
	return timetable.StrayTimes(t, true)
}

// hoursBeside is the hours that a row's ticks stand for, or what is wrong with them. With neither, a tick is a day.
func (g *grid) hoursBeside(row table.Row, s saying, stray []table.Column) ([]meaning.Hours, error) {
	from, to := cmp.Or(row.Text("time"), row.Text("start")), cmp.Or(row.Text("end_time"), row.Text("end"))
	switch {
	case from != "" && to != "":
		return []meaning.Hours{{From: from, To: to}}, nil
	case from != "" && (g.reading(from).Hours != nil || g.reading(from).Meaning.IsTick()):
		return g.reading(from).Hours, nil
	case s.hours != nil:
		return s.hours, nil
	case row.Column("time").Field != "" || row.Column("start").Field != "" || to != "":
		return nil, fmt.Errorf("%s: the row has ticks, but not both a start and an end: fill them in, "+
			`write "all day" for a tick, or name the end's column with --column end=HEADER`, row.Place())
	case len(stray) > 0:
		return nil, fmt.Errorf("%s: %w, or --column time= for whole days", row.Place(),
			timetable.AskForTimes(stray, "time"))
	case row.Text("code") != "" && !s.tick:
		return nil, (&cellText{row.PlaceOf("code"), row.Text("code")}).ask("06:00-14:00", "available")
	}
	return nil, nil
}

// latestAnswers leaves out a form's answers that the same person has since given again.
func (g *grid) latestAnswers(b block) []table.Row {
	rows := b.table.Rows
	if b.answered < 0 {
		return rows
	}
	options := g.When.Dates
	options.Zone.Location = time.UTC
	reader := dates.NewReader(options)
	for _, row := range rows {
		reader.Learn(row.Place(), row.Cells[b.answered])
	}
	// Where the times cannot be read, the later row counts.
	when := func(row table.Row) time.Time {
		stamp, _ := reader.Read(row.Cells[b.answered])
		return stamp.Date.Add(stamp.Clock)
	}
	key := func(row table.Row) [2]string { return [2]string{g.operatorOf(b.table, row), row.Get("week")} }
	latest := map[[2]string]table.Row{}
	for _, row := range rows {
		if held, ok := latest[key(row)]; !ok || when(row).Year() == 1 || !when(row).Before(when(held)) {
			latest[key(row)] = row
		}
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row table.Row) bool {
		later := latest[key(row)]
		if later.Number() == row.Number() || key(row)[0] == "" {
			return false
		}
		g.Log.Warn("passing over an answer that was given again", "place", row.Place(), "again", later.Place())
		return true
	})
}
