package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// uncalculated stands for a formula that was saved without its value, as scripts write them.
const uncalculated = "#UNCALCULATED"

// workbook turns a workbook's stored values into text that has one reading.
type workbook struct {
	file     *excelize.File
	formats  map[int]format // by style
	from1904 bool
}

// format is what a number format says about the number under it.
type format struct {
	date, clock, percent bool
	digits               int // the width to which zeros pad it
}

func (w workbook) sheet(name string) (sheet, error) {
	visible, _ := w.file.GetSheetVisible(name)
	s := sheet{name: name, hidden: !visible}
	merged, err := w.file.GetMergeCells(name, true) // unlike GetRows, it fails on XML that is cut short
	if err != nil && strings.Contains(err.Error(), "not a worksheet") {
		return s, nil // a chart
	} else if err != nil {
		return s, damaged(err)
	}
	grid, err := w.file.GetRows(name)
	if err != nil {
		return s, damaged(err)
	}
	for r, cells := range grid {
		for c, raw := range cells {
			cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
			cells[c] = w.text(name, cell, raw)
		}
	}
	for _, area := range merged {
		fillDown(grid, area)
	}
	for r, cells := range grid {
		s.add(r+1, cells)
	}
	s.noteMerges(merged)
	if len(s.rows) > maxRows {
		return s, errTooManyCells
	}
	return s, nil
}

// noteMerges tells each row which of its cells are merged across several columns.
func (s *sheet) noteMerges(merged []excelize.MergeCell) {
	for _, area := range merged {
		left, top, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
		right, bottom, err := excelize.CellNameToCoordinates(area.GetEndAxis())
		if err != nil || left < 1 || right <= left {
			continue
		}
		first, _ := slices.BinarySearchFunc(s.rows, top, func(row Row, number int) int { return row.number - number })
		for i := first; i < len(s.rows) && s.rows[i].number <= bottom; i++ {
			s.rows[i].merged = append(s.rows[i].merged, [2]int{left - 1, right - 1})
		}
	}
}

// fillDown repeats a merged cell in each row that it spans, as with one date beside a day's fixtures.
func fillDown(grid [][]string, area excelize.MergeCell) {
	column, top, err := excelize.CellNameToCoordinates(area.GetStartAxis())
	_, bottom, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
	if err != nil || top > len(grid) || column > len(grid[top-1]) {
		return
	}
	for r := top; r < min(bottom, len(grid)); r++ {
		if len(grid[r]) > 0 {
			grid[r] = append(grid[r], make([]string, max(0, column-len(grid[r])))...)
			grid[r][column-1] = grid[top-1][column-1]
		}
	}
}

func (w workbook) text(sheet, cell, raw string) string {
	number, err := strconv.ParseFloat(raw, 64)
	if raw != "" && err != nil {
		return raw
	}
	if kind, _ := w.file.GetCellType(sheet, cell); kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber {
		return raw
	}
	if raw == "" {
		if formula, _ := w.file.GetCellFormula(sheet, cell); formula != "" {
			return uncalculated
		}
		return ""
	}
	style, _ := w.file.GetCellStyle(sheet, cell)
	f, known := w.formats[style]
	if !known {
		f = w.format(style)
		w.formats[style] = f
	}
	return f.text(number, w.from1904)
}

var (
	literals = regexp.MustCompile(`"[^"]*"|\\.|\[[^\]hms][^\]]*\]|\[magenta\]|general|am/pm|[_*].`)
	padded   = regexp.MustCompile(`^00+$`)
)

// format knows the built-in formats by their numbers in ECMA-376, part 1, 18.8.30.
func (w workbook) format(styleID int) format {
	style, err := w.file.GetStyle(styleID)
	if err != nil {
		return format{}
	}
	if style.CustomNumFmt == nil {
		id := style.NumFmt
		return format{
			date: 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || 34 <= id && id <= 36 ||
				50 <= id && id <= 58,
			clock:   18 <= id && id <= 22 || id == 32 || id == 33 || 45 <= id && id <= 47,
			percent: id == 9 || id == 10,
		}
	}
	code := literals.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), "")
	f := format{
		date: strings.ContainsAny(code, "dy"), clock: strings.ContainsAny(code, "hs"),
		percent: strings.Contains(code, "%"),
	}
	if padded.MatchString(code) {
		f.digits = len(code)
	}
	return f
}

func (f format) text(number float64, from1904 bool) string {
	const day, firstDate, lastDate = 24 * 60 * 60, 61, 2958465 // 1 March 1900 and 31 December 9999
	seconds := int64(math.Round(number * day))
	switch {
	case f.percent:
		return plain(number*100) + "%"
	case !f.date && !f.clock || !(0 <= number && number <= lastDate):
		digits := plain(number)
		return strings.Repeat("0", max(0, f.digits-len(digits))) + digits
	case number < firstDate:
		return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	at := time.Unix(epoch.Unix()+seconds, 0).UTC()
	if !f.clock && seconds%day == 0 {
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime)
}

// plain writes the 15 digits that a spreadsheet shows, without an exponent or the noise of binary fractions.
func plain(number float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', 15, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
