package tests

import (
	"fmt"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestEventsReachAPluginWithItsSettings(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("porter")
	p := w.startWithSlash()
	admin := w.as(w.admin)
	log := admin.in(w.addChannel("log", fake.Text, nil))
	admin.askf("!plugin set porter log %s", log.channel.Mention()).want(log.channel.Mention())
	admin.slash("plugin set", fake.Args{"name": "porter", "key": "stars", "value": "2"}).want("2")
	admin.ask("!plugin set porter stars 11").want("10")
	admin.ask("!plugin set porter stars 1 --dry-run").want("Dry run")
	w.as(w.alice).ask("!plugin set porter stars 1").want("You need ")
	wantEqual(t, "the keys", strings.Join(admin.suggestions("plugin set", fake.Args{"name": "porter", "key": fake.Typing("st")}), " "), "stars")
	p.stop()
	w.restart()

	role := w.guild.AddRole("mods", 0)
	log.next().wantExactly("a role with colors: true")
	carol := w.addMember("carol")
	log.next().wantExactly("joined carol")
	w.guild.SetRoles(carol, role)
	log.next().want("changed carol", role.ID)
	w.guild.Leave(carol)
	log.next().wantExactly("left carol")

	said := w.as(w.bob).say("hello")
	for n, user := range []*fake.User{w.alice, w.bob} {
		user.React(said, "star:123")
		log.next().wantExactly(fmt.Sprint(user.ID, " <:star:123> false hello ", n+1))
		wantEqual(t, "reactions, of which the bot's comes with the second star", len(said.Reactions()), 2*n+1)
	}
	w.alice.Unreact(said, "star:123")
	log.next().wantExactly(w.alice.ID + " <:star:123> true hello 1")

	admin.ask("!plugin reset porter stars")
	admin.slash("plugin settings", fake.Args{"name": "porter"}).want("stars", "3", log.channel.Mention())
}

func TestAMembersTextIsPostedOnlyWhereTheyCouldPostIt(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("porter")
	w.startWithSlash()
	alice, news := w.as(w.alice), w.addChannel("news", fake.Text, nil)
	w.as(w.admin).ask("!pm add basics.command.say * * allow").want("rule 1")
	alice.slash("echo", fake.Args{"text": "rude"}).want("Mind your words").wantPrivate()
	alice.askf("!say %s rude", news.Mention()).want("Mind your words")
	alice.slash("say", fake.Args{"channel": news, "text": "kind @everyone"})
	alice.in(news).next().want("kind")

	news.Overwrite(w.alice.ID, 0, fake.SendMessages)
	alice.slash("say", fake.Args{"channel": news, "text": "kind"}).want(news.Mention()).wantPrivate()
}
