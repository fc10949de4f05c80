package sample

import "github.com/rosterd/rosterd/roster"

// MatchDayHistory is History with what happens around kick-off, told to the minute. Fixtures overrun or start late,
// people come late or step out, and mistakes are made and undone. A sick call is an absence. The rates are invented.
func MatchDayHistory(problem *roster.Problem, seed uint64) []roster.Event {
	return newHistory(problem, seed, true)
}

func absence(a roster.Availability, reason string, start, end roster.Minute) roster.Absence {
	span := roster.Span{Start: start, End: end}
	return roster.Absence{ID: "away-" + a.ID, Operator: a.Operator, Span: span, Reason: reason}
}

func (h *history) tellDayOfWork(a roster.Availability) {
	d := *h.live
	during := between(d, a.Start.Add(a.Length()/4), a.End.Add(-a.Length()/3))
	undone := during.Add(between[roster.Minutes](d, 2, 20))
	switch {
	case d.percent(6):
		late := absence(a, "late", a.Start, a.Start.Add(oneOf[roster.Minutes](d, 15, 30, 45, 90)))
		h.add(a.Start.Add(between[roster.Minutes](d, -30, 5)), late.Key(), late)
	case d.percent(2):
		out := absence(a, "appointment", during, during.Add(hour))
		h.add(during.Add(-between(d, hour, 6*hour)), out.Key(), out)
	case d.percent(2): // a sick call names the wrong person
		wrong := absence(a, "sick", during, a.End)
		h.add(during, wrong.Key(), wrong)
		h.add(undone, wrong.Key(), nil)
	case d.percent(1): // a row is deleted by mistake
		h.add(during, a.Key(), nil)
		h.add(undone, a.Key(), a)
	}
}

func (h *history) tellKickOff(f roster.Fixture) {
	d := *h.live
	switch {
	case d.percent(20):
		told := f.End.Add(between[roster.Minutes](d, -10, 3))
		f.End = f.End.Add(oneOf[roster.Minutes](d, 5, 5, 10, 10, 15, 20, 30, 45))
		h.add(told, f.Key(), f)
	case d.percent(4):
		told := f.Start.Add(-between[roster.Minutes](d, 1, 20))
		delay := oneOf[roster.Minutes](d, 5, 10, 15, 30)
		f.Span = roster.Span{Start: f.Start.Add(delay), End: f.End.Add(delay)}
		h.add(told, f.Key(), f)
	case d.percent(0.3): // it is cancelled by mistake
		told := f.Start.Add(-between[roster.Minutes](d, 25, 55))
		h.add(told, f.Key(), nil)
		h.add(told.Add(between[roster.Minutes](d, 2, 20)), f.Key(), f)
	}
}
