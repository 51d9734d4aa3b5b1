package fakediscord

import (
	"net/http"
	"strings"
	"testing"
)

func menu(kind int, values ...string) object {
	options := each(values, func(value string) object { return object{"label": value, "value": value} })
	return object{"type": kind, "custom_id": "menu", "options": options}
}

func labelled(label string, component object) object {
	return object{"type": labelComponent, "label": label, "component": component}
}

func input(id string) object { return object{"type": textInput, "custom_id": id, "style": 1} }

func modal(components ...object) object {
	return object{"custom_id": "form", "title": "Form", "components": components}
}

func TestInvalidComponentsAreRefused(t *testing.T) {
	w := newWorld(t)
	for _, item := range []object{
		menu(stringSelect), menu(stringSelect, "a", "a"), menu(stringSelect, chars(101)), menu(userSelect, "a"),
		menu(stringSelect, "a").with("max_values", 2), menu(roleSelect).with("max_values", 26),
		menu(roleSelect).with("default_values", []object{{"id": "1", "type": "user"}}),
		input("a"), button(chars(101)), button("a").with("emoji", object{"name": "<:a:1>"}),
	} {
		w.post(w.general, object{"components": []object{row(item)}})
		w.wantRefusals(50035)
	}
	w.post(w.general, object{"components": []object{row(menu(userSelect)), row(menu(roleSelect))}})
	w.wantRefusals(50035)

	w.register(command("a"))
	for _, data := range []object{
		modal(), modal(input("a")), modal(labelled(chars(46), input("a"))), modal(labelled("A", button("a"))),
		modal(labelled("A", input("a")), labelled("B", input("a"))), modal(labelled("A", input("a"))).with("title", chars(46)),
		modal(labelled("A", menu(userSelect).with("min_values", 0))), modal(labelled("A", menu(fileUpload).with("max_values", 11))),
	} {
		w.answer(must(w.alice.Slash(w.bot, w.general, "a", nil)), modalCallback, data)
		w.wantRefusals(50035)
	}
}

func TestAModalIsAFirstAnswerAndNoAnswerToAModal(t *testing.T) {
	w := newWorld(t)
	w.register(command("a"))
	s, _ := w.connect(w.identity())
	form := modal(labelled("Name", input("name").with("value", "kept")), labelled("Kind", menu(stringSelect, "x", "y")))
	i := must(w.alice.Slash(w.bot, w.general, "a", nil))
	w.answer(i, modalCallback, form)
	opened := must(i.Answers.Next(w.ctx)).Modal
	for _, fill := range []Fill{nil, {"Kind": "z"}, {"Kind": []any{"x", "y"}}, {"Kind": "x", "Name": ""}, {"Kind": "x", "Other": ""}} {
		if _, err := opened.Submit(fill); err == nil {
			t.Errorf("%v was sent", fill)
		}
	}
	w.answer(must(opened.Submit(Fill{"Kind": "y"})), modalCallback, form)
	s.event("INTERACTION_CREATE")
	if sent := string(s.event("INTERACTION_CREATE").D); !strings.Contains(sent, `"value":"kept"`) || !strings.Contains(sent, `"values":["y"]`) {
		t.Errorf("sent %s", sent)
	}

	i = must(w.alice.Slash(w.bot, w.general, "a", nil))
	w.answer(i, deferCallback, nil)
	w.answer(i, modalCallback, form)
	w.wantRefusals(50035, 40060)
}

func TestLocalizationsHaveLimitsAndComeOnlyWhenAskedFor(t *testing.T) {
	w := newWorld(t)
	var wordy []object
	for _, name := range strings.Split("abcdefghijklmnopqrstuvwxy", "") {
		wordy = append(wordy, option(stringOption, name).with("description_localizations", object{"de": chars(100)}))
	}
	part := func(name string) object { return option(subcommandOption, name, wordy...) }
	for _, c := range []object{
		command("a").with("description_localizations", object{"zh": "关于"}),
		command("a").with("description_localizations", object{"de": chars(101)}),
		command("a").with("name_localizations", object{"de": "A"}),
		command("a", option(stringOption, "b"), option(stringOption, "c").with("name_localizations", object{"de": "b"})),
		command("a", part("b"), part("c"), part("d"), part("e")),
	} {
		w.register(c)
		w.wantRefusals(50035)
	}
	w.register(command("a").with("description_localizations", object{"zh-CN": "关于"}))
	for query, want := range map[string]bool{"": false, "?with_localizations=true": true} {
		if got := w.rest(http.MethodGet, "/applications/"+w.bot.AppID+"/commands"+query, nil).body; strings.Contains(string(got), "关于") != want {
			t.Errorf("with %q: %s", query, got)
		}
	}
}
