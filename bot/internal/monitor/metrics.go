// Package monitor serves the process's health and metrics over HTTP.
package monitor

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/usher-bot/usher/framework"
)

// Metrics are the process's counters, in a registry of their own.
type Metrics struct {
	registry    *prometheus.Registry
	commands    *prometheus.CounterVec
	latency     *prometheus.HistogramVec
	reconnects  *prometheus.CounterVec
	rateLimits  *prometheus.CounterVec
	adapterShed *prometheus.CounterVec
}

// NewMetrics returns counters at zero.
func NewMetrics() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return add.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	return &Metrics{
		registry: registry,
		commands: counter("usher_commands_total", "Finished commands, by outcome.", "bot", "plugin", "command", "outcome"),
		latency: add.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "usher_command_duration_seconds",
			Help:    "Time from a command's arrival to its end, with its queueing and replies.",
			Buckets: []float64{.001, .005, .025, .05, .1, .25, .5, 1, 2.5, 5, 10, 30},
		}, []string{"bot", "plugin"}),
		reconnects:  counter("usher_gateway_reconnects_total", "Gateway connections made after a shard's first.", "bot"),
		rateLimits:  counter("usher_rest_rate_limited_total", "REST responses with status 429.", "bot"),
		adapterShed: counter("usher_adapter_shed_total", "Events that the Discord adapter dropped, as its own queue was full.", "bot"),
	}
}

// Observe counts a finished command.
func (m *Metrics) Observe(r framework.Report) {
	m.commands.WithLabelValues(r.Bot, r.Plugin, r.Command, string(r.Outcome)).Inc()
	m.latency.WithLabelValues(r.Bot, r.Plugin).Observe(r.Took.Seconds())
}

// Hooks count what happens to one bot's connection.
type Hooks struct {
	Reconnect, RateLimit, Shed func()
}

// Hooks returns those of the named bot.
func (m *Metrics) Hooks(bot string) Hooks {
	return Hooks{
		Reconnect: m.reconnects.WithLabelValues(bot).Inc,
		RateLimit: m.rateLimits.WithLabelValues(bot).Inc,
		Shed:      m.adapterShed.WithLabelValues(bot).Inc,
	}
}

func (m *Metrics) watch(stats func() framework.Stats, bots []Bot) {
	add := promauto.With(m.registry)
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "usher_queue_depth", Help: "Messages and events that wait or run now."},
		func() float64 { return float64(stats().Queued) })
	add.NewCounterFunc(prometheus.CounterOpts{Name: "usher_shed_messages_total", Help: "Messages and events dropped, as a queue was full."},
		func() float64 { return float64(stats().Shed) })
	for _, bot := range bots {
		add.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "usher_bot_ready", Help: "1 while the bot is connected, and otherwise 0.",
			ConstLabels: prometheus.Labels{"bot": bot.Name},
		}, func() float64 { return oneIf(bot.State() == Ready) })
	}
}

func (m *Metrics) watchStore(state func() StoreState) {
	add := promauto.With(m.registry)
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "usher_store_up", Help: "1 while the store can be read, and otherwise 0."},
		func() float64 { return oneIf(state() != StoreUnavailable) })
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "usher_store_writable", Help: "1 while the store takes changes, and otherwise 0."},
		func() float64 { return oneIf(state() == StoreOK) })
}

// LastBackup adds the metric of scheduled backups, and returns what sets it.
func (m *Metrics) LastBackup() func(time.Time) {
	gauge := promauto.With(m.registry).NewGauge(prometheus.GaugeOpts{
		Name: "usher_backup_last_success_timestamp_seconds", Help: "The Unix time of the last scheduled backup by any process, or 0.",
	})
	return func(last time.Time) { gauge.Set(float64(last.Unix())) }
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
