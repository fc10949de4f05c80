package web

import (
	"embed"
	"html/template"
	"io/fs"
	"net/http"
	"path"
)

var (
	//go:embed assets
	assets embed.FS
	//go:embed openapi.yaml
	openAPI []byte
	//go:embed page.html
	pageText string

	page = template.Must(template.New("page").Parse(pageText))
)

// assetTypes does not come from the system, whose registry on Windows may call a script plain text.
var assetTypes = map[string]string{".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8"}

func assetNames(extension string) []string {
	names, _ := fs.Glob(assets, "assets/*"+extension)
	return names
}

func servePage(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_ = page.Execute(w, struct {
		File            *pageFile
		Styles, Scripts []string
	}{nil, assetNames(".css"), assetNames(".js")})
}

func serveAsset(w http.ResponseWriter, r *http.Request) {
	content, err := assets.ReadFile("assets/" + r.PathValue("name"))
	if err != nil {
		refuse(w, http.StatusNotFound, "the board has no file of that name")
		return
	}
	w.Header().Set("Content-Type", assetTypes[path.Ext(r.PathValue("name"))])
	_, _ = w.Write(content)
}

func serveOpenAPI(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(openAPI)
}
