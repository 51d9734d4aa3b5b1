package pretend

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework"
)

// Render returns a reply as plain text: its text, each embed behind a bar, each
// file, and a row of buttons.
func (n Names) Render(reply framework.Reply, now time.Time) string {
	parts := []string{n.Show(reply.Text, now)}
	for _, embed := range reply.Embeds {
		parts = append(parts, n.Show(renderEmbed(embed), now))
	}
	for _, file := range reply.Files {
		parts = append(parts, renderFile(file))
	}
	return joinLines(append(parts, renderButtons(reply.Buttons)))
}

func renderEmbed(embed framework.Embed) string {
	lines := []string{embed.Title, embed.URL, embed.Description}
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
	return "| " + strings.ReplaceAll(joinLines(append(lines, embed.Footer)), "\n", "\n| ")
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
		labels[i] = "[" + button.Label + "]"
		if button.URL != "" {
			labels[i] += "(" + button.URL + ")"
		}
	}
	return strings.Join(labels, " ")
}

func joinLines(lines []string) string {
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}
