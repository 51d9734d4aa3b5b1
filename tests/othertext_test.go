package tests

import (
	"net/http"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

const link = "https://example.com/prize"

// startWithoutLinks runs filter with links denied to all, and returns alice's chat.
func (w *world) startWithoutLinks(may fake.Permissions) chat {
	w.t.Helper()
	w.botRole.SetPermissions(fake.ManageMessages | may)
	w.configure(config{bot: "plugins = ['basics', 'filter']"})
	w.start()
	w.as(w.admin).ask("!pm add filter.links * * deny").want("rule 1")
	return w.as(w.alice)
}

// wantNothingDeleted relies on a sender's messages being judged in order.
func (c chat) wantNothingDeleted() {
	c.t.Helper()
	c.wantDeleted(c.say(link + "/marker"))
}

func TestAnUpdateThatIsNoFreshEditReachesNoListener(t *testing.T) {
	w := newWorld(t)
	beforeTheStart := time.Now().Add(-time.Second)
	alice := w.startWithoutLinks(0)
	w.alice.PinEdited(w.general, link, time.Now().AddDate(-2, 0, 0))
	w.alice.PinEdited(w.general, link, beforeTheStart)
	alice.wantNothingDeleted()

	// These were judged while links were allowed.
	w.as(w.admin).ask("!pm remove single 1").want("Removed")
	edited, plain := alice.say("soon").Edit(link), alice.say(link)
	alice.wantSilence()
	w.as(w.admin).ask("!pm add filter.links * * deny").want("rule")
	edited.Pin()
	edited.AddLinkPreview()
	plain.Pin()
	alice.wantNothingDeleted()

	alice.wantDeleted(edited.Edit(link + "/again"))
}

func TestListenersGetAllThatAMemberPutIntoAMessage(t *testing.T) {
	w := newWorld(t)
	_, elsewhere := w.addGuild("Other")
	forward := func(d fake.Draft) fake.Draft { return fake.Draft{Forward: w.bob.Send(elsewhere, d)} }
	picture := []fake.File{{Name: "cat.png", Description: link}}
	alice := w.startWithoutLinks(0)
	for _, draft := range []fake.Draft{
		forward(fake.Draft{Content: link}),
		forward(fake.Draft{Files: picture}),
		forward(fake.Draft{Embeds: []fake.Embed{{Type: "rich", Fields: []fake.EmbedField{{Name: "Claim", Value: link}}}}}),
		forward(fake.Draft{Components: []fake.Component{{Type: 17, Components: []fake.Component{{Type: 10, Content: link}}}}}),
		{Poll: []string{link, "yes"}},
		{Poll: []string{"Where?", "here", link}},
		{Files: picture},
	} {
		alice.wantDeleted(w.alice.Send(w.general, draft))
	}

	preview := []fake.Embed{{Type: "article", Title: link}}
	for _, draft := range []fake.Draft{
		{Content: "a preview", Embeds: preview},
		forward(fake.Draft{Content: "a preview", Embeds: preview}),
		{Content: "a reply", ReplyTo: w.admin.Say(w.general, link)},
		{Files: []fake.File{{Name: "example.com.png"}}},
		{Poll: []string{"Which one is the example.", "com"}},
	} {
		w.alice.Send(w.general, draft)
	}
	alice.wantNothingDeleted()
}

func TestALinkInATitleTakesItsThreadWithIt(t *testing.T) {
	w := newWorld(t)
	forum := w.addChannel("market", fake.Forum, nil)
	alice := w.startWithoutLinks(fake.ManageThreads)
	post := w.alice.StartPost(forum, "Free "+link, "see the title")
	alice.in(post.Channel).wantDeleted(post)
	wantContains(t, w.awaitRequest(fake.DeleteThread, http.StatusOK).Path, post.ID)

	notice := w.alice.StartThread(w.general, "Free "+link)
	alice.wantDeleted(notice)
	wantContains(t, w.awaitRequest(fake.DeleteThread, http.StatusOK).Path, notice.ID)

	// Others may have written in a post by the time of an edit.
	post = w.alice.StartPost(forum, "Bicycle", "for sale")
	alice.in(post.Channel).wantDeleted(post.Edit(link))
	alice.in(post.Channel).wantNothingDeleted()
	wantEqual(t, "threads deleted", len(matching(&w.bot.Requests, fake.To(fake.DeleteThread))), 2)
}

func TestOnlyAMessagesOwnContentIsACommand(t *testing.T) {
	w := newWorld(t)
	_, elsewhere := w.addGuild("Other")
	alice := w.startWithoutLinks(0)
	for _, channel := range []*fake.Channel{w.general, w.dm(w.alice)} {
		w.alice.Send(channel, fake.Draft{Forward: w.bob.Say(elsewhere, "!ping")})
		w.alice.Send(channel, fake.Draft{Poll: []string{"!ping", "!ping"}})
		w.alice.Send(channel, fake.Draft{Content: "!echo own", Files: []fake.File{{Name: "a", Description: "other"}}})
		alice.in(channel).next().wantExactly("own")
	}
	w.alice.StartThread(w.general, "!ping")
	alice.wantSilence()
}
