package pretend

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework"
)

// Render returns a reply as plain text: its text, each embed behind a bar, each
// file, each select menu, and a row of buttons.
func (n Names) Render(reply framework.Reply, now time.Time) string {
	if reply.Form != nil {
		return n.Show(renderForm(reply.Form), now)
	}
	parts := []string{n.Show(reply.Text, now)}
	for _, embed := range reply.Embeds {
		parts = append(parts, n.Show(renderEmbed(embed), now))
	}
	for _, file := range reply.Files {
		parts = append(parts, renderFile(file))
	}
	for _, menu := range reply.Selects {
		parts = append(parts, renderSelect(menu))
	}
	return joinLines(append(parts, renderButtons(reply.Buttons)))
}

func renderEmbed(embed framework.Embed) string {
	lines := []string{embed.Author, embed.Title, embed.URL, embed.Description}
	for _, field := range embed.Fields {
		separator := ": "
		if strings.Contains(field.Value, "\n") {
			separator = ":\n"
		}
		lines = append(lines, field.Name+separator+field.Value)
	}
	if embed.ImageURL != "" {
		lines = append(lines, "[image "+embed.ImageURL+"]")
	}
	if embed.ThumbnailURL != "" {
		lines = append(lines, "[thumbnail "+embed.ThumbnailURL+"]")
	}
	if lines = append(lines, embed.Footer); !embed.Time.IsZero() {
		lines = append(lines, embed.Time.UTC().Format(timeLayout))
	}
	return behindBar(lines)
}

func behindBar(lines []string) string {
	return "| " + strings.ReplaceAll(joinLines(lines), "\n", "\n| ")
}

func renderForm(form *framework.Form) string {
	var lines []string
	for _, field := range form.Fields {
		lines = append(lines, strings.TrimSpace(field.Label+": "+strings.Join(field.Values, ", ")))
	}
	return "[form " + form.Title + "]\n" + behindBar(lines)
}

func renderSelect(menu framework.Select) string {
	offer := map[framework.SelectKind]string{
		framework.SelectUsers: "@member", framework.SelectRoles: "@role", framework.SelectChannels: "#channel",
	}[menu.Kind]
	for _, option := range menu.Options {
		offer += " | " + withEmoji(option.Emoji, option.Label)
	}
	return "[" + cmp.Or(menu.Placeholder, "Choose") + ": " + strings.TrimPrefix(offer, " | ") + "]"
}

func withEmoji(emoji, label string) string {
	if emoji == "" || label == "" {
		return emoji + label
	}
	return emoji + " " + label
}

// renderFile shows the content too, if it is text.
func renderFile(file framework.File) string {
	heading := fmt.Sprintf("[file %s, %d bytes]", file.Name, len(file.Data))
	if !utf8.Valid(file.Data) || bytes.ContainsRune(file.Data, 0) {
		return heading
	}
	return joinLines([]string{heading, strings.TrimSuffix(string(file.Data), "\n")})
}

func renderButtons(buttons []framework.Button) string {
	labels := make([]string, len(buttons))
	for i, button := range buttons {
		labels[i] = "[" + withEmoji(button.Emoji, button.Label) + "]"
		if button.URL != "" {
			labels[i] += "(" + button.URL + ")"
		}
	}
	return strings.Join(labels, " ")
}

func joinLines(lines []string) string {
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}
