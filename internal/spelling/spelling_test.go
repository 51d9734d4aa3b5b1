package spelling

import "testing"

func TestOneSlip(t *testing.T) {
	for word, want := range map[string]bool{
		"pign": true, "pin": true, "pingg": true, "pong": true, "PING": true,
		"pi": false, "gnip": false, "ipgn": false, "": false,
	} {
		if got := OneSlip(word, "ping"); got != want {
			t.Errorf("OneSlip(%q, ping) = %v", word, got)
		}
	}
}

func TestNearest(t *testing.T) {
	if got := Nearest("Prefx", []string{"owners", "prefix"}); got != "prefix" {
		t.Errorf("got %q", got)
	}
	if got := Nearest("x", nil); got != "" {
		t.Errorf("got %q of no candidates", got)
	}
}
