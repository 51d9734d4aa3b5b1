package config

import (
	"net/netip"
	"net/url"
	"regexp"
	"strings"

	"github.com/usher-bot/usher/internal/tomlfile"
)

// Web is the [web] table.
type Web struct {
	Listen string `toml:"listen"`
	URL    string `toml:"url"`
}

func (c *Config) checkWeb(at tomlfile.Value) error {
	w, listen, address := &c.Web, at.Key("listen"), at.Key("url")
	if err := checkListen(&w.Listen, listen); err != nil {
		return err
	}
	if w.Listen != "" && w.Listen == c.HTTP.Listen && !strings.HasSuffix(w.Listen, ":0") {
		return listen.Errorf("%s is also http.listen; give the editor another port, so that its users cannot reach the metrics", listen.Name())
	}
	if w.URL = strings.TrimRight(trim(w.URL), "/"); w.URL == "" {
		if w.Listen != "" && !isLoopback(w.Listen) {
			c.warnings = append(c.warnings, "web.listen is open to the network over plain HTTP; put a proxy with HTTPS in front of it, and give its address as web.url")
		}
		return nil
	}
	// The path goes into cookies and links as it stands.
	plain := regexp.MustCompile(`^(?i)https?://[^/?#@\s]+(/[\w~-][\w.~-]*)*$`)
	u, err := url.Parse(w.URL)
	switch {
	case err != nil || !plain.MatchString(w.URL) || u.Hostname() == "":
		return address.Errorf(`%s must be an http or https address with at most a plain path, such as "https://bot.example.com/editor"`, address.Name())
	case w.Listen == "":
		c.warnings = append(c.warnings, `web.url has no effect, as the editor is off; add listen = "127.0.0.1:8080" beside it`)
		w.URL = ""
	case u.Scheme == "http" && !isLoopback(u.Host):
		c.warnings = append(c.warnings, "web.url is plain HTTP, so whoever is on the way can take over a session of the editor; use HTTPS")
	}
	return nil
}

func isLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	address, _ := netip.ParseAddr(host)
	return host == "localhost" || address.IsLoopback()
}
