package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// StatusPath serves a Status as JSON.
const StatusPath = "/status"

// serve answers HTTP until the function that it returns is called. If the listener fails, it stops the daemon.
func (d *Daemon) serve(stop context.CancelCauseFunc) (shutDown func()) {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	routes.HandleFunc("GET /readyz", d.serveReady)
	routes.HandleFunc("GET /ownerz", d.serveOwner)
	routes.Handle("GET /metrics", promhttp.HandlerFor(d.metrics.registry, promhttp.HandlerOpts{}))
	routes.HandleFunc("GET "+StatusPath, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(d.Status()) // it fails only where the client has gone
	})
	routes.Handle("/", d.site)
	// The site sets deadlines of its own in place of WriteTimeout, so the board's live updates outlast it.
	server := &http.Server{
		Handler: d.site.Guard(d.listener.Addr(), routes), ErrorLog: slog.NewLogLogger(d.log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		WriteTimeout: 2 * time.Minute,
	}
	server.RegisterOnShutdown(d.site.Close)
	go func() {
		if err := server.Serve(d.listener); !errors.Is(err, http.ErrServerClosed) {
			stop(failure{fmt.Errorf("http.listen: %w", err)})
		}
	}()
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		if server.Shutdown(ctx) != nil {
			_ = server.Close()
		}
	}
}

func (d *Daemon) serveReady(w http.ResponseWriter, _ *http.Request) {
	status := d.Status()
	if !status.Ready {
		http.Error(w, strings.Join(status.Faults(), "\n"), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ready")
	for _, s := range status.Desks {
		fmt.Fprintf(w, "desk %s: %s\n", s.Name, s.State)
	}
}

// serveOwner passes where this daemon consumes for the desk that is named, or for all. A load balancer finds the board
// by it, since a standby is ready too.
func (d *Daemon) serveOwner(w http.ResponseWriter, r *http.Request) {
	wanted := r.URL.Query().Get("desk")
	code := http.StatusOK
	var lines strings.Builder
	for _, s := range d.desks {
		if wanted != "" && wanted != s.desk.Name {
			continue
		}
		var state State
		s.update(func() { state = s.state })
		fmt.Fprintf(&lines, "desk %s: %s\n", s.desk.Name, state)
		if state != StateConsuming {
			code = http.StatusServiceUnavailable
		}
	}
	if lines.Len() == 0 {
		http.Error(w, "no such desk", http.StatusNotFound)
		return
	}
	w.WriteHeader(code)
	fmt.Fprint(w, lines.String())
}
