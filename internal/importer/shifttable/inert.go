package shifttable

import (
	"strings"
	"unicode"
)

// A spreadsheet set to another separator starts a new cell at any of these, inside quotes or not.
const cellBreaks = ",;\t\r\n"

// formulaStarts has the apostrophe too, so that plain can tell ours from the text's own.
const formulaStarts = "=+-@＝＋－＠'"

// Inert puts an apostrophe before whatever a spreadsheet could take for a formula.
func Inert(text string) string {
	return eachCell(text, func(cell string) string {
		if looksLikeFormula(cell) {
			return "'" + cell
		}
		return cell
	})
}

// plain undoes Inert.
func plain(text string) string {
	return eachCell(text, func(cell string) string {
		if rest, marked := strings.CutPrefix(cell, "'"); marked && looksLikeFormula(rest) {
			return rest
		}
		return cell
	})
}

func looksLikeFormula(cell string) bool {
	cell = strings.TrimLeftFunc(cell, func(r rune) bool {
		return r == '"' || unicode.IsSpace(r) || !unicode.IsGraphic(r)
	})
	return strings.IndexAny(cell, formulaStarts) == 0
}

func eachCell(text string, change func(string) string) string {
	var changed strings.Builder
	for {
		end := strings.IndexAny(text, cellBreaks)
		if end < 0 {
			return changed.String() + change(text)
		}
		changed.WriteString(change(text[:end]) + text[end:end+1])
		text = text[end+1:]
	}
}
