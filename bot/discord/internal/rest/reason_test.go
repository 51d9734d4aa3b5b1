package rest

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestAReasonIsEscapedOnceAndCut(t *testing.T) {
	sent := make(chan string, 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { sent <- r.Header.Get(reasonHeader) }))
	defer server.Close()
	api, _ := New(Config{APIURL: server.URL})
	for reason, want := range map[string]string{
		" \n": "", "a+b %41\nc": "a%2Bb%20%2541%0Ac", strings.Repeat("禁", 600): strings.Repeat("%E7%A6%81", maxReason),
	} {
		if err := api.Do(t.Context(), Request{Method: http.MethodDelete, Path: "guilds/1/members/2", Reason: reason}, nil); err != nil {
			t.Fatal(err)
		}
		if got := <-sent; got != want {
			t.Errorf("%q was sent as %q, want %q", reason, got, want)
		}
	}
}
