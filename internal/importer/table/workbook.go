package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/rosterd/rosterd/internal/files"
)

func readWorkbook(data []byte) ([]sheet, error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	// With the two limits equal, nothing is unpacked to disk.
	file, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: files.MaxBytes, UnzipXMLSizeLimit: files.MaxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	defer func() { _ = file.Close() }()
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	book := workbook{
		file: file, formats: map[int]format{}, from1904: properties.Date1904 != nil && *properties.Date1904,
	}
	var sheets []sheet
	for _, name := range file.GetSheetList() {
		s, err := book.sheet(name)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		sheets = append(sheets, s)
	}
	return sheets, nil
}

func damaged(err error) error { return fmt.Errorf("the workbook is damaged: %w", err) }

// checkArchive refuses, before it is loaded, a workbook that would unpack or spread over too much memory.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	var size uint64
	for _, part := range archive.File {
		size += min(part.UncompressedSize64, files.MaxBytes+1)
		if size > files.MaxBytes {
			return files.ErrTooLarge
		}
	}
	if !slices.ContainsFunc(archive.File,
		func(part *zip.File) bool { return strings.HasSuffix(part.Name, "workbook.xml") }) {
		return errors.New("this is an archive, but no xlsx workbook: save it as xlsx or CSV")
	}
	cells := 0
	for _, part := range archive.File {
		if strings.HasSuffix(part.Name, ".xml") {
			cells, err = addArea(cells, part)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// addArea counts each cell with the gap before it, since the library fills every gap.
func addArea(cells int, part *zip.File) (int, error) {
	content, err := part.Open()
	if err != nil {
		return 0, damaged(err)
	}
	defer func() { _ = content.Close() }()
	tokens := xml.NewDecoder(content)
	tokens.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for reached := 0; cells <= maxCells; {
		token, err := tokens.RawToken()
		if err != nil {
			return cells, nil // the library reports a fault, if it is in a part that matters
		}
		switch element, _ := token.(xml.StartElement); element.Name.Local {
		case "row":
			reached = 0
		case "c":
			column := reached + 1
			if i := slices.IndexFunc(element.Attr, func(a xml.Attr) bool { return a.Name.Local == "r" }); i >= 0 {
				column, _, _ = excelize.CellNameToCoordinates(element.Attr[i].Value)
			}
			cells, reached = cells+max(1, column-reached), max(reached, column)
		}
	}
	return 0, errTooManyCells
}

// chooseSheets takes the sheets that the user named, else the only one that could be meant.
func chooseSheets(sheets []sheet, wanted vocabulary, options Options) ([]sheet, error) {
	if len(sheets) == 0 {
		return nil, errors.New("the workbook has no sheet")
	}
	if len(options.Sheets) > 0 && !slices.Contains(options.Sheets, "*") {
		return namedSheets(sheets, options.Sheets)
	}
	var candidates []sheet
	most := 0
	for _, s := range sheets {
		if !s.hidden {
			most = max(most, wanted.findHeader(s.rows).fields)
		}
	}
	for _, s := range sheets {
		// One known word is likelier to be a cover page, where another sheet has several.
		if !s.hidden && len(s.rows) > 0 && wanted.findHeader(s.rows).fields >= min(most, 2) {
			candidates = append(candidates, s)
		}
	}
	if len(options.Sheets) == 0 {
		called := slices.DeleteFunc(slices.Clone(sheets), func(s sheet) bool {
			return s.hidden || wanted.findHeader(s.rows).fields == 0 ||
				!slices.ContainsFunc(options.SheetNames, func(name string) bool {
					return strings.Contains(Fold(s.name), Fold(name))
				})
		})
		if len(called) > 0 {
			candidates = called
		}
		if len(candidates) > 1 {
			return nil, fmt.Errorf("the sheets %q could each be meant: choose with --sheet NAME, or read them all "+
				"with --sheet '*'", sheetNames(candidates))
		}
	}
	if len(candidates) == 0 {
		return nil, fmt.Errorf("the sheets %q are empty or hidden: --sheet NAME reads a hidden one", sheetNames(sheets))
	}
	for _, s := range sheets {
		if len(s.rows) > 0 && !slices.Contains(sheetNames(candidates), s.name) {
			options.Log.Warn("passing over a sheet; --sheet chooses", "sheet", s.name)
		}
	}
	return candidates, nil
}

func namedSheets(sheets []sheet, names []string) ([]sheet, error) {
	for _, name := range names {
		if !slices.ContainsFunc(sheets, func(s sheet) bool { return strings.EqualFold(s.name, name) }) {
			return nil, fmt.Errorf("--sheet: there is no %q among %q", name, sheetNames(sheets))
		}
	}
	return slices.DeleteFunc(sheets, func(s sheet) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(s.name, name) })
	}), nil
}

func sheetNames(sheets []sheet) []string {
	names := make([]string, len(sheets))
	for i, s := range sheets {
		names[i] = s.name
	}
	return names
}
