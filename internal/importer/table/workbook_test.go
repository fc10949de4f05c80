package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/rosterd/rosterd/internal/files"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func addSheet(t *testing.T, file *excelize.File, name string, rows ...[]any) {
	t.Helper()
	_, err := file.NewSheet(name)
	must(t, err)
	for i, row := range rows {
		must(t, file.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
	}
}

func saved(t *testing.T, file *excelize.File) []byte {
	t.Helper()
	buffer, err := file.WriteToBuffer()
	must(t, err)
	return buffer.Bytes()
}

var header = []any{"Name", "Start"}

func TestAWorkbooksNumbersFollowTheirFormat(t *testing.T) {
	for _, c := range []struct {
		value    any
		builtIn  int
		custom   string
		from1904 bool
		want     string
	}{
		{value: 46085, builtIn: 14, want: "2026-03-04"},
		{value: 46085, builtIn: 22, want: "2026-03-04 00:00:00"},
		{value: 46085.77083333, builtIn: 14, want: "2026-03-04 18:30:00"},
		{value: 44623, builtIn: 14, from1904: true, want: "2026-03-04"},
		{value: 46085.75, custom: `[$-407]dd\.mm\.yy\ hh:mm "Uhr"`, want: "2026-03-04 18:00:00"},
		{value: 0.25, builtIn: 20, want: "06:00:00"},
		{value: 1, custom: "[h]:mm", want: "24:00:00"},
		{value: "1830", builtIn: 20, want: "1830"},
		{value: 0.57, builtIn: 9, want: "57%"},
		{value: 7, custom: "000", want: "007"},
		{value: 90, custom: `[Red]0 "days"`, want: "90"},
		{value: 123456789012.0, want: "123456789012"},
	} {
		file := excelize.NewFile()
		addSheet(t, file, "Sheet1", header, []any{"a", c.value})
		style := excelize.Style{NumFmt: c.builtIn}
		if c.custom != "" {
			style.CustomNumFmt = &c.custom
		}
		id, err := file.NewStyle(&style)
		must(t, err, file.SetCellStyle("Sheet1", "B2", "B2", id),
			file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &c.from1904}))
		if got := show(saved(t, file), Options{}); got != "a@"+c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

func TestAMergedCellCountsInEachOfItsRows(t *testing.T) {
	file := excelize.NewFile()
	addSheet(t, file, "Sheet1", header, []any{"a", "today"}, []any{"b"}, []any{"c", "later", "a remark"})
	must(t, file.MergeCell("Sheet1", "B2", "B3"))
	if got := show(saved(t, file), Options{}); got != "a@today b@today c@later" {
		t.Error(got)
	}
}

func TestAFormulaWithoutItsValueIsRefused(t *testing.T) {
	file := excelize.NewFile()
	addSheet(t, file, "Sheet1", header, []any{"a", 5})
	data := rewritten(t, saved(t, file), func(xml string) string {
		return strings.Replace(xml, "<v>5</v>", "<f>2+3</f><v></v>", 1)
	})
	if got := show(data,
		Options{}); !strings.Contains(got, `sheet "Sheet1", row 2, column "Start": the formula has no saved value`) {
		t.Error(got)
	}
}

func TestChoosingSheets(t *testing.T) {
	file := excelize.NewFile()
	addSheet(t, file, "Sheet1", []any{"Name"}, []any{"The league"})
	addSheet(t, file, "Old", header, []any{"old", 0})
	addSheet(t, file, "March", header, []any{"a", 1})
	must(t, file.SetSheetVisible("Old", false), file.AddChartSheet("Chart", &excelize.Chart{
		Series: []excelize.ChartSeries{{Values: "March!$B$2:$B$2"}},
	}))
	if got := show(saved(t, file), Options{}); got != "a@1" {
		t.Errorf("beside a cover, a chart and a hidden sheet: %s", got)
	}
	addSheet(t, file, "April games", header, []any{"b", 2})
	for want, options := range map[string]Options{
		`the sheets ["March" "April games"] could each be meant: choose with --sheet`: {},
		"b@2":                        {SheetNames: []string{"game"}},
		"a@1 b@2":                    {Sheets: []string{"*"}},
		"old@0 a@1":                  {Sheets: []string{"old", "March"}},
		`--sheet: there is no "May"`: {Sheets: []string{"May"}},
	} {
		if got := show(saved(t, file), options); !strings.HasPrefix(got, want) {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

// rewritten changes the XML of a workbook's first sheet.
func rewritten(t *testing.T, data []byte, change func(xml string) string) []byte {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	must(t, err)
	var out bytes.Buffer
	copied := zip.NewWriter(&out)
	for _, part := range archive.File {
		if !strings.HasSuffix(part.Name, "sheet1.xml") {
			must(t, copied.Copy(part))
			continue
		}
		from, err := part.Open()
		must(t, err)
		xml, err := io.ReadAll(from)
		to, createErr := copied.Create(part.Name)
		must(t, err, createErr)
		_, err = io.WriteString(to, change(string(xml)))
		must(t, err)
	}
	must(t, copied.Close())
	return out.Bytes()
}

func TestAWorkbookThatIsDamagedOrTooLargeIsRefused(t *testing.T) {
	file := excelize.NewFile()
	addSheet(t, file, "Sheet1", header, []any{"a", 1}, []any{"b", 2})
	whole := saved(t, file)

	var large bytes.Buffer
	archive := zip.NewWriter(&large)
	_, err := archive.CreateRaw(&zip.FileHeader{
		Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: files.MaxBytes + 1,
	})
	must(t, err, archive.Close())

	for _, c := range []struct {
		data []byte
		want string
	}{
		{whole[:len(whole)/2], "damaged"},
		{rewritten(t, whole, func(xml string) string { return xml[:strings.Index(xml, `<row r="3"`)] }), "damaged"},
		{large.Bytes(), "64 MiB"},
		{rewritten(t, whole, func(xml string) string {
			return strings.Replace(xml, "</sheetData>",
				strings.Repeat(`<row><c r="XFD9"/></row>`, 400)+"</sheetData>", 1)
		}), "5000000 cells"},
	} {
		if got := show(c.data, Options{}); !strings.Contains(got, c.want) {
			t.Errorf("%s, want %s", got, c.want)
		}
	}
}
