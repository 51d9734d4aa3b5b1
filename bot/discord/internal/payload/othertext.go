package payload

import (
	"slices"
	"strings"
)

// Extras are the parts of a message, besides its content, that hold what a member
// wrote. The message's own embeds are not among them: those are previews that
// Discord makes of its links. Nor are the names of files, which look like hosts.
type Extras struct {
	Attachments []Attachment `json:"attachments"`
	Poll        *struct {
		Question pollText `json:"question"`
		Answers  []struct {
			Media pollText `json:"poll_media"`
		} `json:"answers"`
	} `json:"poll"`
	Forwards []struct {
		Message forwarded `json:"message"`
	} `json:"message_snapshots"`
}

type pollText struct {
	Text string `json:"text"`
}

// forwarded may be a bot's message, whose text is in embeds and components.
type forwarded struct {
	Content     string          `json:"content"`
	Attachments []Attachment    `json:"attachments"`
	Embeds      []embedText     `json:"embeds"`
	Components  []componentText `json:"components"`
}

type embedText struct {
	Type        string `json:"type"`
	Title       string `json:"title"`
	Description string `json:"description"`
	URL         string `json:"url"`
	Author      struct {
		Name string `json:"name"`
		URL  string `json:"url"`
	} `json:"author"`
	Fields []struct {
		Name  string `json:"name"`
		Value string `json:"value"`
	} `json:"fields"`
	Footer struct {
		Text string `json:"text"`
	} `json:"footer"`
}

type componentText struct {
	Content    string          `json:"content"`
	Label      string          `json:"label"`
	URL        string          `json:"url"`
	Components []componentText `json:"components"`
	Accessory  *componentText  `json:"accessory"`
}

// texts returns those that are not blank.
func (e *Extras) texts() []string {
	texts := appendDescriptions(nil, e.Attachments)
	if e.Poll != nil {
		texts = append(texts, e.Poll.Question.Text)
		for _, answer := range e.Poll.Answers {
			texts = append(texts, answer.Media.Text)
		}
	}
	for _, forward := range e.Forwards {
		m := forward.Message
		texts = appendDescriptions(append(texts, m.Content), m.Attachments)
		texts = appendComponents(appendEmbeds(texts, m.Embeds), m.Components...)
	}
	return slices.DeleteFunc(texts, func(text string) bool { return strings.TrimSpace(text) == "" })
}

func appendDescriptions(texts []string, files []Attachment) []string {
	for _, file := range files {
		texts = append(texts, file.Description)
	}
	return texts
}

func appendEmbeds(texts []string, embeds []embedText) []string {
	for _, e := range embeds {
		if e.Type != "rich" {
			continue // a preview
		}
		texts = append(texts, e.Author.Name, e.Author.URL, e.Title, e.URL, e.Description)
		for _, field := range e.Fields {
			texts = append(texts, field.Name, field.Value)
		}
		texts = append(texts, e.Footer.Text)
	}
	return texts
}

func appendComponents(texts []string, components ...componentText) []string {
	for _, c := range components {
		texts = appendComponents(append(texts, c.Content, c.Label, c.URL), c.Components...)
		if c.Accessory != nil {
			texts = appendComponents(texts, *c.Accessory)
		}
	}
	return texts
}
