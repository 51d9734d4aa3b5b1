package shield

import (
	"net/http"
	"net/netip"
	"strings"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/time/rate"
)

const mostClients = 10_000

// Rate gives each of many clients an allowance that fills up again.
type Rate struct {
	perSecond rate.Limit
	burst     int
	clients   *lru.Cache[string, *rate.Limiter]
}

// NewRate returns a Rate that allows a burst, and then so many a second.
func NewRate(perSecond float64, burst int) *Rate {
	clients, _ := lru.New[string, *rate.Limiter](mostClients) // it fails only for a size below 1
	return &Rate{rate.Limit(perSecond), burst, clients}
}

// Take spends one of a client's allowance, and reports whether there was one.
func (r *Rate) Take(client string, now time.Time) bool {
	limiter, known := r.clients.Get(client)
	if !known {
		limiter = rate.NewLimiter(r.perSecond, r.burst)
		if other, raced, _ := r.clients.PeekOrAdd(client, limiter); raced {
			limiter = other
		}
	}
	return limiter.AllowN(now, 1)
}

// Spent reports whether a client has no allowance left.
func (r *Rate) Spent(client string, now time.Time) bool {
	limiter, known := r.clients.Get(client)
	return known && limiter.TokensAt(now) < 1
}

// Address returns who sent a request: an IPv4 address or an IPv6 network. Of
// X-Forwarded-For it believes only what a proxy on a private address added last.
func Address(r *http.Request) string {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	address := peer.Addr().Unmap()
	if address.IsLoopback() || address.IsPrivate() {
		chain := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
		if client, err := netip.ParseAddr(strings.TrimSpace(chain[strings.LastIndexByte(chain, ',')+1:])); err == nil {
			address = client.Unmap()
		}
	}
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return address.String()
}
