package namesake_test

import (
	"testing"

	"github.com/usher-bot/usher/permissions/internal/namesake"
	"github.com/usher-bot/usher/permissions/internal/record"
)

func TestNoTwoGetOneNamesake(t *testing.T) {
	channel := func(id, in string) record.Label {
		return record.Label{Kind: record.ChannelLabel, ID: id, Name: "chat", In: in}
	}
	matches := namesake.Find([]record.Label{channel("1", "Staff"), channel("2", "Public")}, []record.Label{channel("9", "public")})
	if staff, public := matches[0], matches[1]; staff.To != "" || !staff.Ambiguous || public.To != "9" || public.Ambiguous {
		t.Errorf("got %+v, want only the public channel matched", matches)
	}
}
