package console

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

const mostFieldLines = 1000

// filling is a form that the console asks for, a field at a time.
type filling struct {
	form *framework.Form
	bot  *framework.Bot
	// messageID is that of the component which opened the form, if one did.
	messageID string

	given framework.Interaction
	at    int
	// begun holds the earlier lines of the field.
	begun []string
}

func (f *filling) field() framework.FormField { return f.form.Fields[f.at] }

// openForm may be called from any goroutine. One line opens one form, and the router
// sends a button for any other.
func (c *Console) openForm(f *filling) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.opened != nil {
		return framework.ErrNoForm
	}
	c.opened = f
	return nil
}

// beginForm shows the form that the last line opened, if it opened one.
func (c *Console) beginForm() {
	if c.filling != nil {
		return
	}
	c.mu.Lock()
	f := c.opened
	c.filling, c.opened = f, nil
	c.mu.Unlock()
	if f == nil {
		return
	}
	f.given = framework.Interaction{Fields: map[string][]string{}, Files: map[string][]framework.Attachment{}}
	_ = c.screen.reply("", c.names(f.bot).Render(framework.Reply{Form: f.form}, time.Now())) // a failure shows in fault
	c.screen.hint("Give a line for each field. An empty line or :keep keeps its value, :clear empties it, and :cancel closes the form.")
	c.explainField(f.field())
}

func (c *Console) explainField(field framework.FormField) {
	parts := []string{field.Help}
	switch {
	case field.Type == framework.ParamAttachment:
		parts = append(parts, "(the path of a file)")
	case field.Type == framework.ParamBoolean:
		parts = append(parts, "(on, off)")
	case len(field.Choices) > 0:
		parts = append(parts, "("+strings.Join(field.Choices, ", ")+")")
	}
	if takesLines(field) {
		parts = append(parts, `(end a line with \ to add another)`)
	}
	if !field.Required {
		parts = append(parts, "(optional)")
	}
	if text := strings.TrimSpace(strings.Join(parts, " ")); text != "" {
		c.screen.hint(text)
	}
}

func takesLines(field framework.FormField) bool {
	return field.Paragraph || field.Type == framework.ParamAttachment && field.List
}

// fill takes a line for the current field, and sends the form after the last.
func (c *Console) fill(ctx context.Context, line string) error {
	f := c.filling
	field := f.field()
	switch word := strings.ToLower(strings.TrimSpace(line)); {
	case word == ":quit" || isQuit(word):
		return ErrQuit
	case word == ":cancel":
		c.filling = nil
		return nil
	case word == ":clear":
		f.given.Fields[field.Name] = nil
	case word == ":keep" || word == "" && len(f.begun) == 0:
		f.given.Fields[field.Name] = field.Values
	case takesLines(field) && strings.HasSuffix(line, `\`):
		if f.begun = append(f.begun, strings.TrimSuffix(line, `\`)); len(f.begun) == mostFieldLines {
			f.begun = f.begun[:mostFieldLines-1]
			return fmt.Errorf("a field takes %d lines, so that one was left out; end the field", mostFieldLines)
		}
		return nil
	case field.Type == framework.ParamAttachment:
		if err := f.attach(append(f.begun, line)); err != nil {
			return err
		}
	default:
		f.given.Fields[field.Name] = c.names(f.bot).FieldValues(field, strings.Join(append(f.begun, line), "\n"))
	}
	if f.at, f.begun = f.at+1, nil; f.at < len(f.form.Fields) {
		c.explainField(f.field())
		return nil
	}
	c.filling = nil
	return c.use(ctx, pretend.Component{ID: f.form.ID, Bot: f.bot.Name(), MessageID: f.messageID}, f.given)
}

// attach fills the field with files. If one cannot be read, the field is asked for again.
func (f *filling) attach(paths []string) (err error) {
	f.begun = nil
	var files []framework.Attachment
	for _, path := range paths {
		if files, err = withFile(files, strings.TrimSpace(path)); err != nil {
			return err
		}
	}
	f.given.Files[f.field().Name] = files
	return nil
}

func (c *Console) fieldCandidates(field framework.FormField) []string {
	all := append([]string{":cancel", ":clear", ":keep"}, field.Choices...)
	switch field.Type {
	case framework.ParamBoolean:
		all = append(all, "on", "off")
	case framework.ParamUser, framework.ParamRole:
		all = append(all, c.mentionable("<@")...)
	case framework.ParamChannel:
		all = append(all, c.mentionable("<#")...)
	}
	return all
}
