package framework

import (
	"strings"
)

// A page fits a phone's screen or two, and well within one message.
const (
	linesPerPage = 25
	bytesPerPage = 1500
)

// List is a reply that may be too long for one page.
type List struct {
	// Title heads every page.
	Title string
	// Lines are the entries. One may hold line breaks, and stays on one page.
	Lines []string
	// Footer ends every page.
	Footer string
	// Private is as for a [Reply].
	Private bool
}

// ReplyList answers with one page of a list, counted from 1, and buttons that
// turn the pages. It calls build anew for each page, so that what is shown is
// current and still allowed. The command takes the page as a keyword argument:
//
//	Page int `arg:"page,keyword" default:"1" min:"1"`
func (c *Context) ReplyList(page int, build func(*Context) (List, error)) error {
	return c.showPage(page, build, false)
}

func (c *Context) showPage(page int, build func(*Context) (List, error), replace bool) error {
	list, err := build(c)
	if err != nil {
		return err
	}
	pages := paginate(list.Lines)
	page = min(max(page, 1), len(pages))
	reply := Reply{Replace: replace, Private: list.Private}
	turn := func(label string, to int) {
		reply.Buttons = append(reply.Buttons, Button{Label: label, Press: func(c *Context) error {
			return c.showPage(to, build, true)
		}})
	}
	var position string
	if page > 1 {
		position = c.T("Page %d of %d.", page, len(pages))
		turn(c.T("Previous"), page-1)
	}
	if page < len(pages) {
		position = c.T("Page %d of %d. Add `page %d` for more.", page, len(pages), page+1)
		turn(c.T("Next"), page+1)
	}
	var parts []string
	for _, part := range []string{list.Title, strings.Join(pages[page-1], "\n"), list.Footer, position} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	reply.Text = strings.Join(parts, "\n")
	_, err = c.Respond(reply)
	return err
}

// paginate returns at least one page.
func paginate(lines []string) [][]string {
	var pages [][]string
	start, rows, size := 0, 0, 0
	for i, line := range lines {
		lineRows := 1 + strings.Count(line, "\n")
		if i > start && (rows+lineRows > linesPerPage || size+len(line) > bytesPerPage) {
			pages = append(pages, lines[start:i])
			start, rows, size = i, 0, 0
		}
		rows, size = rows+lineRows, size+len(line)+1
	}
	return append(pages, lines[start:])
}
