package fakediscord

import (
	"net/http"
	"time"
)

// RESTFault is something that goes wrong with one REST call.
type RESTFault func(c *call, serve func() response) response

// FailRequests queues faults for the bot's next calls to a route, one for each.
func (b *Bot) FailRequests(route string, faults ...RESTFault) {
	defer b.server.lock()()
	b.restFaults[route] = append(b.restFaults[route], faults...)
}

// Status answers with an error page and does nothing. Status 0 cuts the connection.
func Status(status int) RESTFault {
	return func(c *call, _ func() response) response { return c.errorPage(status) }
}

// Refuse answers with an error in JSON that has no code, and does nothing.
func Refuse(status int, message string) RESTFault {
	return func(*call, func() response) response { return response{status, encode(object{"message": message})} }
}

// LostAnswer carries the call out, and then fails as [Status] does.
func LostAnswer(status int) RESTFault {
	return func(c *call, serve func() response) response {
		serve()
		return c.errorPage(status)
	}
}

// RateLimited answers 429. A call to the same route before the wait is over is refused.
func RateLimited(wait time.Duration) RESTFault {
	return func(c *call, _ func() response) response {
		c.block(c.bucketKey(), wait)
		return c.tooManyRequests(wait, false).response()
	}
}

// GloballyLimited answers 429. Any call before the wait is over is refused.
func GloballyLimited(wait time.Duration) RESTFault {
	return func(c *call, _ func() response) response {
		c.block(globalBucket, wait)
		return c.tooManyRequests(wait, true).response()
	}
}

// ProxyLimited answers 429 as Cloudflare does: a web page, with only Retry-After.
func ProxyLimited(wait time.Duration) RESTFault {
	return func(c *call, _ func() response) response {
		c.block(c.bucketKey(), wait)
		c.setRetryAfter(wait)
		return c.errorPage(http.StatusTooManyRequests)
	}
}

// Hold keeps a call waiting. It closes arrived when the call comes, and serves
// the call once release is closed, unless the bot has given up by then.
func Hold(arrived chan<- struct{}, release <-chan struct{}) RESTFault {
	return func(c *call, serve func() response) response {
		close(arrived)
		select {
		case <-release:
			return serve()
		case <-c.Context().Done():
		case <-c.server.closed:
		}
		return response{}
	}
}

// Linger carries the call out, and answers once release is closed.
func Linger(release <-chan struct{}) RESTFault {
	return func(c *call, serve func() response) response {
		answer := serve()
		return Hold(make(chan struct{}), release)(c, func() response { return answer })
	}
}

// Stall carries the call out, and never answers.
func Stall() RESTFault {
	return func(c *call, serve func() response) response {
		serve()
		return Hold(make(chan struct{}), nil)(c, nil)
	}
}

func (c *call) block(key string, wait time.Duration) {
	defer c.server.lock()()
	c.bot.buckets[key] = &bucket{resets: time.Now().Add(wait)}
}

func (c *call) errorPage(status int) response {
	c.header.Set("Content-Type", "text/html")
	return response{status, []byte("<html><body>" + http.StatusText(status) + "</body></html>")}
}
