package permissions_test

import (
	"context"
	"fmt"
	"log"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// A wiki that uses permissions with no bot. To keep its rules, it would pass
// the store of [storage.OpenBadger].
func Example() {
	ctx := context.Background()
	manager := permissions.New(storage.NewMemory(), permissions.Options{})
	if err := manager.Register("wiki", permissions.Node{Name: "wiki.page.edit"}); err != nil {
		log.Fatal(err)
	}

	site := permissions.Scope{Platform: "web", Guild: "handbook"}
	writers := permissions.Subject{Kind: permissions.SubjectRole, ID: "writers"}
	change := permissions.AddRule(permissions.Rule{Node: "wiki.*", Subject: writers, Allow: true})
	byProgram := permissions.ApplyOptions{By: permissions.Request{Owner: true}}
	if _, err := manager.Apply(ctx, site, change, byProgram); err != nil {
		log.Fatal(err)
	}

	request := &permissions.Request{Scope: site, User: "ann", Roles: []string{"writers"}}
	fmt.Println(manager.Check(ctx, "wiki.page.edit", request).Allowed)
	// Output: true
}

func ExampleManager_Explain() {
	ctx, site := context.Background(), permissions.Scope{Platform: "web", Guild: "handbook"}
	manager := permissions.New(storage.NewMemory(), permissions.Options{})
	for _, rule := range []permissions.Rule{
		{Node: "wiki.*", Subject: permissions.Subject{Kind: permissions.SubjectUser, ID: "ann"}, Allow: true},
		{Node: "wiki.page.delete", Allow: false},
	} {
		byProgram := permissions.ApplyOptions{By: permissions.Request{Owner: true}}
		if _, err := manager.Apply(ctx, site, permissions.AddRule(rule), byProgram); err != nil {
			log.Fatal(err)
		}
	}

	e, err := manager.Explain(ctx, "wiki.page.delete", &permissions.Request{Scope: site, User: "ann"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("allowed: %v, by rule %d\n", e.Allowed, e.Rule.ID)
	for _, loss := range e.Lost {
		fmt.Printf("rule %d lost, because %s\n", loss.Rule.ID, loss.Why)
	}
	// Output:
	// allowed: false, by rule 2
	// rule 1 lost, because its node is less specific
}

func ExampleManager_Apply_dryRun() {
	manager := permissions.New(storage.NewMemory(), permissions.Options{})
	if err := manager.Register("wiki", permissions.Node{Name: "wiki.read"}, permissions.Node{Name: "wiki.edit"}); err != nil {
		log.Fatal(err)
	}

	site := permissions.Scope{Platform: "web", Guild: "handbook"}
	change := permissions.AddRule(permissions.Rule{Node: "wiki.*", Place: "drafts", Allow: true})
	result, err := manager.Apply(context.Background(), site, change, permissions.ApplyOptions{
		By: permissions.Request{Owner: true}, DryRun: true,
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, effect := range result.Effects {
		fmt.Println(effect.Who, "gains:", effect.Gains, effect.Nodes, "in", effect.Place)
	}
	// Output: * gains: true [wiki.edit wiki.read] in drafts
}

func ExampleManager_Provide() {
	ctx, site := context.Background(), permissions.Scope{Platform: "web", Guild: "handbook"}
	manager := permissions.New(storage.NewMemory(), permissions.Options{})
	plans := map[string]string{"ann": "paid", "bob": "free"}
	err := manager.Provide("plan", func(_ context.Context, req *permissions.Request) (string, error) {
		return plans[req.User], nil
	})
	if err != nil {
		log.Fatal(err)
	}
	change := permissions.AddRule(permissions.Rule{
		Node: "wiki.upload", Allow: true,
		When: map[string]string{"plan": "paid"}, Meta: map[string]string{"megabytes": "50"},
	})
	if _, err := manager.Apply(ctx, site, change, permissions.ApplyOptions{By: permissions.Request{Owner: true}}); err != nil {
		log.Fatal(err)
	}

	for _, user := range []string{"ann", "bob"} {
		decision := manager.Check(ctx, "wiki.upload", &permissions.Request{Scope: site, User: user})
		megabytes, _ := decision.Meta("megabytes")
		fmt.Printf("%s %v %q\n", user, decision.Allowed, megabytes)
	}
	// Output:
	// ann true "50"
	// bob false ""
}
