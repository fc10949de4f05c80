package bench

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/files"
)

// ReadBestKnown reads the columns problem and best_known of a CSV file. It passes over rows with no value.
func ReadBestKnown(path string) (map[string]float64, error) {
	file, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()

	known, err := bestKnown(csv.NewReader(file))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", files.Name(path), err)
	}
	return known, nil
}

func bestKnown(table *csv.Reader) (map[string]float64, error) {
	header, err := table.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	column := func(name string) int {
		return slices.IndexFunc(header, func(cell string) bool {
			return strings.EqualFold(strings.TrimSpace(cell), name)
		})
	}
	problem, value := column("problem"), column("best_known")
	if problem < 0 || value < 0 {
		return nil, errors.New("the first line must name the columns problem and best_known, with commas between them")
	}
	known := map[string]float64{}
	for {
		row, err := table.Read()
		if errors.Is(err, io.EOF) && len(known) == 0 {
			return nil, errors.New("no line after the first has a value: lines must end in LF or CRLF")
		} else if errors.Is(err, io.EOF) {
			return known, nil
		} else if err != nil {
			return nil, err
		}
		name, text := strings.TrimSpace(row[problem]), strings.TrimSpace(row[value])
		if text == "" {
			continue
		}
		line, _ := table.FieldPos(value)
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, fmt.Errorf("line %d: best_known, %.40q, is not a number", line, text)
		}
		if earlier, repeated := known[name]; repeated && earlier != number {
			return nil, fmt.Errorf("line %d: %.60q already has the value %v", line, name, earlier)
		}
		known[name] = number
	}
}
