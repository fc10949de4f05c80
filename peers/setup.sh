# What peers/run and peers/check share. Everything that it makes is ignored by git.
peers=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
bin=$peers/.venv/bin

set_up_python() {
	cmp -s "$peers/requirements.txt" "$peers/.venv/requirements.txt" && return
	python3 -m venv "$peers/.venv"
	"$bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$peers/requirements.txt" >&2
	cp "$peers/requirements.txt" "$peers/.venv"
}

# The arguments are further goals for Maven.
build_java() {
	(cd "$peers/timefold" && mvn --batch-mode --quiet "$@" compile dependency:copy-dependencies >&2)
}

build_rosterd() {
	go -C "$peers/.." build -o peers/build/rosterd ./cmd/daemon
}
