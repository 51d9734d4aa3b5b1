package editor_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

func allPages() []string {
	return []string{"grid", "why", "rules", "groups", "log", "audit", "plugins", "draft", "undo?entry=1"}
}

// flaws lists what would keep someone from using a page on a phone, or by screen reader.
const flaws = `[
	...(document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : []),
	...(document.querySelectorAll("h1").length == 1 ? [] : ["there is not one main heading"]),
	...[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].filter(e => !e.labels.length).map(e => e.name + " has no label"),
	...[...document.querySelectorAll("a, button")].filter(e => !e.textContent.trim()).map(e => e.outerHTML + " has no name"),
	...[...document.querySelectorAll("[id]")].filter(e => document.getElementById(e.id) != e).map(e => e.id + " is given twice"),
	...performance.getEntriesByType("resource").filter(e => !e.name.startsWith(location.origin) || e.responseStatus != 200).map(e => e.name + " is foreign or missing"),
]`

// everyPage saves pictures in the folder that USHER_SCREENSHOTS names, if it is set.
func everyPage(browser context.Context, t *testing.T) {
	r, b := newRig(t, rigOptions{}), newTab(browser, t)
	r.setUp(
		"pm group create curators --priority 10 --display Curators", "pm group add curators bob --for 7d", "pm group add curators @Helpers",
		"pm allow system.command.pm.* @Mods", "pm allow say @Mods", "pm allow tags.* group:curators", "pm deny roll", "pm allow roll @Regulars",
		"pm allow roll #games", "pm add echo * @Helpers deny --for 3d", "pm add tags.command.tag.add * @Regulars allow --when bot=main --meta limit=5",
		"pm block alice #general --for 1d", "pm allow basics.command.pnig @Helpers", "pm allow tags.manage #games", "plugin set greeter channel #general",
	)
	r.clock.advance(2 * time.Hour)
	link := r.link(dave)
	b.open(link)
	b.save("enter", false)
	b.press("button.primary")
	for _, cell := range []string{cellAt(say, "role:"+helpers), cellAt(ping, "role:"+regulars)} {
		b.do(chromedp.Click(chromedp.CSS(cell)))
		b.await(cell, "in the draft")
	}
	b.do(chromedp.EmulateViewport(1100, 720))
	b.open(homeOf(link) + "grid")
	b.save("readme", false)

	pages := append(allPages(), "why?who=bob&node=roll&place="+games, "rules?edit=7")
	for _, look := range []struct{ language, scheme string }{{"en", "light"}, {"zh-CN", "dark"}} {
		r.say(dave, "language "+look.language)
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: look.scheme}},
		})
		must(t, err)
		for i, page := range pages {
			if status := b.open(homeOf(link) + page); status != http.StatusOK {
				t.Fatalf("%s gives %d:\n%s", page, status, b.text())
			}
			want(t, evaluate[string](b, "document.documentElement.lang"), look.language)
			for _, width := range []int64{1280, 375} {
				b.do(chromedp.EmulateViewport(width, 800))
				if found := evaluate[[]string](b, flaws); len(found) > 0 {
					t.Errorf("%s in %s at %d px: %q", page, look.language, width, found)
				}
				name, _, _ := strings.Cut(page, "?")
				b.save(fmt.Sprintf("%s-%d-%02d-%s", look.scheme, width, i, name), true)
			}
		}
	}
}

func (b *tab) save(name string, whole bool) {
	folder, shot := os.Getenv("USHER_SCREENSHOTS"), chromedp.CaptureScreenshot()
	if folder == "" {
		return
	}
	if whole {
		shot = chromedp.FullScreenshot(100)
	}
	picture, err := chromedp.Run(b.ctx, shot)
	must(b.t, err)
	must(b.t, os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o644))
}
