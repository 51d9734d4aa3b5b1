package render

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

const (
	maxEmbeds      = 10
	maxEmbedsSize  = 6000
	maxTitle       = 256
	maxDescription = 4096
	maxFooter      = 2048
	maxFields      = 25
	maxFieldValue  = 1024
	maxEmbedURL    = 2048

	// blank stands in for a field's name or value, which may not be empty.
	blank = "\u200b"
)

// embedSize returns an embed's share of a message's limit, and whether Discord would take it.
func embedSize(e framework.Embed) (size int, fits bool) {
	fits = len(e.Fields) <= maxFields && (e.URL == "" || isLink(e.URL, maxEmbedURL, "http", "https"))
	for _, picture := range []string{e.ImageURL, e.ThumbnailURL, e.AuthorIconURL} {
		fits = fits && (picture == "" || isLink(picture, maxEmbedURL, "http", "https", "attachment"))
	}
	count := func(text string, limit int) {
		n := Length(text)
		size, fits = size+n, fits && n <= limit
	}
	count(e.Author, maxTitle)
	count(e.Title, maxTitle)
	count(e.Description, maxDescription)
	count(e.Footer, maxFooter)
	for _, f := range e.Fields {
		count(filled(f.Name), maxTitle)
		count(filled(f.Value), maxFieldValue)
	}
	return size, fits && size <= maxEmbedsSize && (size > 0 || e.ImageURL != "" || e.ThumbnailURL != "")
}

// isLink reports whether Discord takes text as a URL. One that it does not fails the whole message.
func isLink(text string, limit int, schemes ...string) bool {
	u, err := url.Parse(text)
	return err == nil && u.Host != "" && slices.Contains(schemes, u.Scheme) && Length(text) <= limit
}

// trimmed is an embed as Discord reads it, which may leave it empty.
func trimmed(e framework.Embed) framework.Embed {
	e.Title, e.Description, e.Footer = strings.TrimSpace(e.Title), strings.TrimSpace(e.Description), strings.TrimSpace(e.Footer)
	if e.Author = strings.TrimSpace(e.Author); e.AuthorIconURL != "" {
		e.Author = filled(e.Author) // an author must have a name
	}
	return e
}

func filled(text string) string { return cmp.Or(strings.TrimSpace(text), blank) }

func embed(e framework.Embed) *discordgo.MessageEmbed {
	out := &discordgo.MessageEmbed{Title: e.Title, Description: e.Description, URL: e.URL, Color: e.Color & 0xFFFFFF}
	if e.ImageURL != "" {
		out.Image = &discordgo.MessageEmbedImage{URL: e.ImageURL}
	}
	if e.ThumbnailURL != "" {
		out.Thumbnail = &discordgo.MessageEmbedThumbnail{URL: e.ThumbnailURL}
	}
	if e.Author != "" {
		out.Author = &discordgo.MessageEmbedAuthor{Name: e.Author, IconURL: e.AuthorIconURL}
	}
	if !e.Time.IsZero() {
		out.Timestamp = e.Time.UTC().Format(time.RFC3339)
	}
	if e.Footer != "" {
		out.Footer = &discordgo.MessageEmbedFooter{Text: e.Footer}
	}
	for _, f := range e.Fields {
		out.Fields = append(out.Fields, &discordgo.MessageEmbedField{Name: filled(f.Name), Value: filled(f.Value), Inline: f.Inline})
	}
	return out
}

func embedText(e framework.Embed) string {
	bold := func(text string) string {
		if text == "" {
			return ""
		}
		return "**" + text + "**"
	}
	lines := []string{e.Author, bold(e.Title), e.URL, e.Description}
	for _, f := range e.Fields {
		lines = append(lines, bold(f.Name), f.Value)
	}
	lines = append(lines, e.ImageURL, e.ThumbnailURL, e.Footer)
	if !e.Time.IsZero() {
		lines = append(lines, fmt.Sprintf("<t:%d:f>", e.Time.Unix()))
	}
	return joinLines(lines...)
}

func joinLines(lines ...string) string {
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}
