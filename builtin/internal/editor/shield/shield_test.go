package shield_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/builtin/internal/editor/shield"
)

func TestRequestsWaitForASeatUntilTheirTimeIsUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var seated, outOfTime atomic.Int32
		release := make(chan struct{})
		defer close(release)
		handler, err := shield.Wrap(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			seated.Add(1)
			<-r.Context().Done()
			outOfTime.Add(1)
			<-release
		}), &url.URL{Scheme: "http", Host: "localhost"})
		if err != nil {
			t.Fatal(err)
		}
		statuses := make(chan int, 33)
		for range cap(statuses) {
			go func() {
				w := httptest.NewRecorder()
				handler.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil))
				statuses <- w.Code
			}()
		}
		began := time.Now()
		if status, waited := <-statuses, time.Since(began); status != http.StatusServiceUnavailable || waited != 20*time.Second {
			t.Errorf("the request without a seat got %d after %v", status, waited)
		}
		if synctest.Wait(); seated.Load() != 32 || outOfTime.Load() != 32 {
			t.Errorf("%d had a seat, and the time of %d was up", seated.Load(), outOfTime.Load())
		}
	})
}
