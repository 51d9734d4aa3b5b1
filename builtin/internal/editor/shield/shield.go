// Package shield holds the defences of the editor's server that need no session.
package shield

import (
	"context"
	"net/http"
	"net/url"
	"time"
)

const (
	// LargestForm is the size in bytes of the largest request body, and of the headers.
	LargestForm = 64 << 10
	// Patience is how long one request may take.
	Patience = 20 * time.Second

	mostAtOnce = 32

	policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// Wrap passes on the requests that come from the editor's own pages and keep to
// its limits, with their forms parsed. A proxy may rewrite the Host header, so
// the origin of the public address is trusted too.
func Wrap(next http.Handler, public *url.URL) (http.Handler, error) {
	origins := http.NewCrossOriginProtection()
	if err := origins.AddTrustedOrigin(public.Scheme + "://" + public.Host); err != nil {
		return nil, err
	}
	busy := make(chan struct{}, mostAtOnce)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		setHeaders(w.Header())
		if origins.Check(r) != nil {
			http.Error(w, "This request came from another site, and is refused.", http.StatusForbidden)
			return
		}
		// The body is read first, so that a slow sender holds no seat.
		r.Body = http.MaxBytesReader(w, r.Body, LargestForm)
		if r.ParseForm() != nil {
			http.Error(w, "The form is malformed, or larger than 64 KiB.", http.StatusBadRequest)
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), Patience)
		defer cancel()
		select {
		case busy <- struct{}{}:
			defer func() { <-busy }()
			next.ServeHTTP(w, r.WithContext(ctx))
		case <-ctx.Done():
			http.Error(w, "The editor is busy. Try again in a moment.", http.StatusServiceUnavailable)
		}
	}), nil
}

func setHeaders(h http.Header) {
	h.Set("Content-Security-Policy", policy)
	h.Set("X-Frame-Options", "DENY")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Cross-Origin-Opener-Policy", "same-origin")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	// With no-referrer, browsers would send our own forms with the origin "null".
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
}
