package importer

import (
	"regexp"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
	"github.com/rosterd/rosterd/roster"
)

// A tournament's "Group B" is no sport.
var tournamentGroup = regexp.MustCompile(`^((?i:group|gruppe|pool) \w\d?|[A-L])$`)

func fixtureFields(options Options) []table.Field {
	return append(timetable.Fields(),
		table.Field{Name: "id", Headers: "fixture id, match id, game id, event id, uid, spiel id"},
		// A running number is no id: it is the same in every league's file.
		table.Field{Name: "number",
			Headers: "match number, match no, match #, game number, game no, game #, fixture number, fixture no, " +
				"spielnummer, spiel nr, nummer, nr, no, #"},
		table.Field{Name: "name", Headers: "fixture name, match name, event name, matchup, title, subject, summary, " +
			"begegnung, paarung, spielpaarung, partie, titel, betreff, bezeichnung",
			Vague: "fixture, match, game, event, teams, spiel, veranstaltung, description, beschreibung",
			Fits:  isWords},
		table.Field{Name: "home",
			Headers: "home team, home team name, home name, home side, home club, team 1, team a, team home, player " +
				"1, home neutral, " +
				"heimmannschaft, heimteam, heimverein, mannschaft 1, mannschaft a, spieler 1",
			Vague: "home, heim, host, hosts, gastgeber", Fits: isWords},
		table.Field{Name: "away",
			Headers: "away team, away team name, away name, away side, away club, visiting team, visitor team, road " +
				"team, guest team, " +
				"team 2, team b, team away, player 2, visitor neutral, gastmannschaft, gastteam, gastverein, " +
				"auswärtsmannschaft, auswärtsteam, " +
				"mannschaft 2, mannschaft b, spieler 2",
			Vague: "away, visitor, visitors, guest, guests, opponent, gast, gäste, auswärts, gegner", Fits: isWords},
		table.Field{Name: "group", Headers: "sport, sport name, sports, sportart, discipline, disziplin",
			Vague: "group, gruppe", Fits: func(cell string) bool {
				return options.Group == "" && len(cell) == 1 || !tournamentGroup.MatchString(cell)
			}},
		table.Field{Name: "priority", Headers: "prio, priorität, importance, wichtigkeit"},
		table.Field{Name: "skill", Headers: "skill level, required skill, skill required, required level, min skill",
			Vague: "level, difficulty, niveau, stufe, schwierigkeit, qualifikation", Fits: table.IsNumber},
		table.Field{Name: "parallel", Headers: "max parallel, at once, gleichzeitig"},
		table.Field{
			Name: "mandatory", Headers: "must cover, compulsory, pflicht, verpflichtend", Vague: "required, must, muss",
			Fits: isYesNo,
		},
		table.Field{Name: "follows", Headers: "predecessor, folgt auf, vorgänger"},
		table.Field{Name: "status", Headers: "match status, game status, spielstatus"},
		table.Field{Name: "cancelled", Vague: "cancelled, canceled, abgesagt", Fits: isYesNo},
	)
}

var answerTime = regexp.MustCompile(`^(timestamp|zeitstempel)$`)

// dropAnswerTime keeps the time at which a form was answered from passing for the start. A feed's timestamp, which is
// a number or has the ISO form, is the start.
func dropAnswerTime(t *table.Table) {
	column, _ := t.Column("start")
	isFeeds := func(cell string) bool {
		_, err := roster.ParseTime(cell)
		return err == nil || strings.Trim(cell, "0123456789") == ""
	}
	if answerTime.MatchString(table.Fold(column.Header)) && t.Has("date") && t.Has("time") &&
		!t.Mostly(column, isFeeds) {
		t.Unassign("start")
	}
}
