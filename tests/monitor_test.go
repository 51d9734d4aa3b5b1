package tests

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"
)

// eventually asks until the answer is yes. It is for what raises no event, such
// as a gauge or another process's memory.
func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	ctx, ticker := soon(t), time.NewTicker(20*time.Millisecond)
	defer ticker.Stop()
	for !holds() {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			t.Fatalf("%s: %v", what, context.Cause(ctx))
		}
	}
}

// monitor reads a process's health and metrics.
type monitor struct {
	t       testing.TB
	address string
}

func (p *process) monitor() monitor {
	p.site.t.Helper()
	var line struct{ Address string }
	if err := json.Unmarshal([]byte(p.logged("/metrics")), &line); err != nil {
		p.site.t.Fatal(err)
	}
	return monitor{p.site.t, line.Address}
}

func (m monitor) get(path string) (status int, body string) {
	m.t.Helper()
	response, err := http.Get("http://" + m.address + path)
	if err != nil {
		m.t.Fatal(err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		m.t.Fatal(err)
	}
	return response.StatusCode, string(data)
}

func (m monitor) awaitStatus(path string, want int) {
	m.t.Helper()
	eventually(m.t, path+" gives "+http.StatusText(want), func() bool {
		status, _ := m.get(path)
		return status == want
	})
}

// metric adds up the series of a name that have each of the labels.
func (m monitor) metric(name string, labels ...string) (sum float64) {
	m.t.Helper()
	_, body := m.get("/metrics")
	for line := range strings.Lines(body) {
		if (strings.HasPrefix(line, name+"{") || strings.HasPrefix(line, name+" ")) && containsAll(line, labels...) {
			fields := strings.Fields(line)
			value, err := strconv.ParseFloat(fields[len(fields)-1], 64)
			if err != nil {
				m.t.Fatal(err)
			}
			sum += value
		}
	}
	return sum
}

func (m monitor) awaitMetric(want float64, name string, labels ...string) {
	m.t.Helper()
	eventually(m.t, name+" "+strings.Join(labels, " "), func() bool { return m.metric(name, labels...) == want })
}
