package compat

import (
	"testing"

	"github.com/bwmarrin/discordgo"
)

func TestMendTouchesOnlyWhatDiscordgoCannotRead(t *testing.T) {
	for data, want := range map[string]string{
		`{"z":1, "components":[{"type":1}]}`:                              `{"z":1, "components":[{"type":1}]}`,
		`{"components":[{"type":17},{"type":1}],"n":9007199254740993}`:    `{"components":[{"type":1}],"n":9007199254740993}`,
		`[{"application_id":123456789012345678},{"application_id":null}]`: `[{"application_id":"123456789012345678"},{"application_id":null}]`,
		`"components" and no JSON`:                                        `"components" and no JSON`,
	} {
		if got := string(Mend([]byte(data))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAModalKeepsWhatWasTypedUnderALabel(t *testing.T) {
	in, err := Decode[discordgo.InteractionCreate]([]byte(`{"type":5,"token":"t","data":{"custom_id":"form","components":[
		{"type":10,"id":1},{"type":18,"id":2,"component":{"type":4,"id":3,"custom_id":"name","value":"Ada"}}]}}`))
	if err != nil {
		t.Fatal(err)
	}
	rows := in.ModalSubmitData().Components
	if len(rows) != 1 {
		t.Fatalf("got %d rows", len(rows))
	}
	if input := rows[0].(*discordgo.ActionsRow).Components[0].(*discordgo.TextInput); input.Value != "Ada" {
		t.Errorf("got %+v", input)
	}
}
