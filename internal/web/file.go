package web

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"html/template"
	"io"
	"path"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
)

// pageFile is what the page needs to stand alone.
type pageFile struct {
	Style template.CSS
	// Imports gives each script as a data address, so that the same modules run with no server and no bundler.
	Imports template.HTML
	Board   board
	// Explanations is gzipped JSON in base64. The page unpacks it at the first click.
	Explanations string
}

// WriteFile writes the board as one HTML file that needs no server, with these explanations behind its fixtures.
func WriteFile(out io.Writer, view *desk.View, explanations []explain.Explanation) error {
	file := pageFile{Board: newBoard(view, explain.Zone(view), time.Time{})}
	file.Board.Broken = list(view.Problem.Check(view.Shifts))
	file.Board.removePrivate()
	for _, name := range assetNames(".css") {
		style, err := assets.ReadFile(name)
		if err != nil {
			return err
		}
		file.Style += template.CSS(style)
	}
	var err error
	file.Imports, err = importMap()
	if err != nil {
		return err
	}
	file.Explanations, err = pack(explanations)
	if err != nil {
		return err
	}
	return page.Execute(out, struct{ File *pageFile }{&file})
}

// removePrivate takes out what is for the planner's eyes alone, since a file gets passed around.
func (b *board) removePrivate() {
	for i, a := range b.Absences {
		a.Reason = ""
		b.Absences[i] = absence{Absence: a.Absence, What: describe.Absent}
	}
	problem := b.Problem
	for _, operator := range problem.Operators {
		operator.Contact = ""
		problem.Put(operator)
	}
	for _, absence := range problem.Absences {
		absence.Reason = ""
		problem.Put(absence)
	}
}

func importMap() (template.HTML, error) {
	imports := map[string]string{}
	for _, name := range assetNames(".js") {
		script, err := assets.ReadFile(name)
		if err != nil {
			return "", err
		}
		// Nothing is relative to a data address, so each import goes through the map.
		script = bytes.ReplaceAll(script, []byte(` from "./`), []byte(` from "board/`))
		imports["board/"+path.Base(name)] = "data:text/javascript;base64," + base64.StdEncoding.EncodeToString(script)
	}
	text, err := json.Marshal(map[string]any{"imports": imports})
	return template.HTML(`<script type="importmap">` + string(text) + `</script>`), err
}

func pack(explanations []explain.Explanation) (string, error) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	err := errors.Join(json.NewEncoder(zip).Encode(list(explanations)), zip.Close())
	return base64.StdEncoding.EncodeToString(packed.Bytes()), err
}
