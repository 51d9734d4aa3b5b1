package fakediscord

import (
	"fmt"
	"net/http"
	"testing"
)

func option(kind int, name string, children ...object) object {
	return object{"type": kind, "name": name, "description": "About", "options": children}
}

func command(name string, options ...object) object { return option(slashCommand, name, options...) }

func (w *world) register(commands ...object) {
	w.rest(http.MethodPut, "/applications/"+w.bot.AppID+"/commands", commands)
}

func (w *world) answer(i *Interaction, kind int, data object) {
	w.rest(http.MethodPost, "/interactions/"+i.id+"/"+i.Token+"/callback", object{"type": kind, "data": data})
}

func TestInvalidCommandsAreRefused(t *testing.T) {
	numbered := func(n int, build func(string) object) (list []object) {
		for i := range n {
			list = append(list, build(fmt.Sprint("n", i)))
		}
		return list
	}
	text := func(name string) object { return option(stringOption, name) }
	wordy := func(name string) object { return text(name).with("description", chars(100)) }
	choices := []object{{"name": "a", "value": "a"}}
	for name, commands := range map[string][]object{
		"null":                 nil,
		"capital":              {command("Ping")},
		"space":                {command("a b")},
		"no description":       {command("a").with("description", "")},
		"twins":                {command("a"), command("a")},
		"101 commands":         numbered(101, func(n string) object { return command(n) }),
		"26 options":           {command("a", numbered(26, text)...)},
		"twin options":         {command("a", text("b"), text("b"))},
		"required last":        {command("a", text("b"), text("c").with("required", true))},
		"mixed":                {command("a", text("b"), option(subcommandOption, "c"))},
		"nested too deep":      {command("a", option(groupOption, "b", option(groupOption, "c")))},
		"choices and complete": {command("a", text("b").with("choices", choices).with("autocomplete", true))},
		"choice of wrong type": {command("a", option(integerOption, "b").with("choices", choices))},
		"bound on text":        {command("a", text("b").with("min_value", 1))},
		"over 8000 characters": {command("a", numbered(4, func(n string) object { return option(subcommandOption, n, numbered(25, wordy)...) })...)},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.register(commands...)
			w.wantRefusals(50035)
		})
	}
}

func TestSlashCallsMustFitTheDefinition(t *testing.T) {
	w := newWorld(t)
	sides := option(integerOption, "sides").with("required", true).with("min_value", 2)
	w.register(command("权限", option(subcommandOption, "roll", sides)))
	must(w.alice.Slash(w.bot, w.general, "权限 roll", Args{"sides": 6}))
	for _, args := range []Args{nil, {"sides": 1}, {"sides": "6"}, {"sides": Typing("6")}, {"sides": 6, "more": 1}} {
		if _, err := w.alice.Slash(w.bot, w.general, "权限 roll", args); err == nil {
			t.Errorf("%v was sent", args)
		}
	}
}

func TestAnInteractionTakesOneTimelyAnswer(t *testing.T) {
	w := newWorld(t)
	w.register(command("a"))
	hello := object{"content": "hello"}
	i := must(w.alice.Slash(w.bot, w.general, "a", nil))
	w.rest(http.MethodPost, "/webhooks/"+w.bot.AppID+"/"+i.Token, hello)
	w.answer(i, updateCallback, hello)
	w.answer(i, replyCallback, hello)
	w.answer(i, replyCallback, hello)
	w.wantRefusals(10015, 50035, 40060)

	w.bot.Configure(func(s *Settings) { s.AnswerWindow = -1 })
	w.answer(must(w.alice.Slash(w.bot, w.general, "a", nil)), replyCallback, hello)
	w.wantRefusals(10062)
}

func TestADeferralFixesWhoSeesTheAnswer(t *testing.T) {
	w := newWorld(t)
	w.register(command("a"))
	i := must(w.alice.Slash(w.bot, w.general, "a", nil))
	w.answer(i, deferCallback, nil)
	w.rest(http.MethodPost, "/webhooks/"+w.bot.AppID+"/"+i.Token, object{"content": "secret", "flags": ephemeralFlag})
	if got := i.Answers.All(); len(got) != 2 || got[1].Kind != Edited || got[1].Message.Ephemeral() {
		t.Errorf("answers = %+v, want the public deferral edited", got)
	}
}

func TestCompletionsMustBeChoices(t *testing.T) {
	w := newWorld(t)
	w.register(command("a", option(stringOption, "b").with("autocomplete", true)))
	i := must(w.alice.Slash(w.bot, w.general, "a", Args{"b": Typing("x")}))
	w.answer(i, deferCallback, nil)
	w.answer(i, choicesCallback, object{})
	w.answer(i, choicesCallback, object{"choices": []object{{"name": "a", "value": chars(101)}}})
	w.answer(i, choicesCallback, object{"choices": []object{}})
	w.wantRefusals(50035, 50035, 50035)
}

func TestAPressCanUpdateItsMessage(t *testing.T) {
	w := newWorld(t)
	w.post(w.general, object{"content": "page 1", "components": []object{row(button("next"))}})
	page := must(w.general.Posts.Next(w.ctx))
	i := must(w.alice.Press(page, "Go"))
	w.answer(i, updateCallback, object{"content": "page 2"})
	if got := must(i.Answers.Next(w.ctx)).Message; got.ID != page.ID || got.Content != "page 2" || len(got.Buttons()) != 1 {
		t.Errorf("got %+v", got)
	}
}
