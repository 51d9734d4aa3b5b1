package fakediscord

import (
	"fmt"
	"net/http"
	"time"
)

const (
	replyCallback       = 4
	deferCallback       = 5
	deferUpdateCallback = 6
	updateCallback      = 7
	choicesCallback     = 8
	modalCallback       = 9

	tokenLifetime = 15 * time.Minute
)

type callbackBody struct {
	Type int `json:"type"`
	Data struct {
		messageBody
		Choices  []Choice `json:"choices"`
		CustomID string   `json:"custom_id"`
		Title    string   `json:"title"`
	} `json:"data"`
}

func answerInteraction(c *call) (any, *apiError) {
	i := c.server.interactions[c.PathValue("token")]
	switch {
	case i == nil || i.id != c.PathValue("interaction"):
		return nil, c.unknown(10062, "interaction")
	case i.answered:
		return nil, fail(http.StatusBadRequest, 40060, "Interaction has already been acknowledged.")
	case time.Since(i.began) > c.bot.settings.AnswerWindow:
		return nil, c.unknown(10062, fmt.Sprintf("interaction: answered after %v", time.Since(i.began)))
	}
	var body callbackBody
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	answer, err := i.callback(c, body)
	if err != nil {
		return nil, err
	}
	i.answered = true
	summary := object{"id": i.id, "type": i.kind}
	result := object{"interaction": summary}
	if m := answer.Message; m != nil {
		i.originalID, summary["response_message_id"] = m.ID, m.ID
		summary["response_message_loading"], summary["response_message_ephemeral"] = m.flags&loadingFlag != 0, m.Ephemeral()
		if answer.Kind != Deferred {
			result["resource"] = object{"type": body.Type, "message": m.json()}
		}
	}
	i.Answers.Add(answer)
	if !c.isSet("with_response") {
		return nil, nil
	}
	return result, nil
}

func (i *Interaction) callback(c *call, body callbackBody) (Answer, *apiError) {
	var f form
	completing, pressed := i.kind == autocompleteInteraction, c.server.messages[i.pressed]
	switch data := body.Data; {
	case body.Type == choicesCallback && completing:
		f.require(data.Choices != nil, "choices is required")
		checkChoices(&f, "autocomplete", i.focus, data.Choices)
		return Answer{Kind: Suggested, Choices: data.Choices}, f.err()
	case body.Type == replyCallback && !completing:
		m, err := i.post(c, data.messageBody)
		return Answer{Kind: Replied, Message: m}, err
	case body.Type == deferCallback && !completing && data.Flags&^ephemeralFlag == 0:
		m := i.draft(data.Flags | loadingFlag)
		m.create()
		return Answer{Kind: Deferred, Message: &m}, nil
	case body.Type == deferUpdateCallback && pressed != nil:
		return Answer{Kind: Deferred, Message: pressed}, nil
	case body.Type == updateCallback && pressed != nil:
		m, err := c.edit(pressed, data.messageBody)
		return Answer{Kind: Edited, Message: m}, err
	case body.Type == modalCallback && !completing && i.kind != modalInteraction:
		modal := &Modal{CustomID: data.CustomID, Title: data.Title, Components: data.Components, opener: i}
		return Answer{Kind: Opened, Modal: modal}, modal.check()
	default:
		return Answer{}, invalidForm(fmt.Sprintf("callback type %d, flags %d, for interaction type %d", body.Type, data.Flags, i.kind))
	}
}

func (i *Interaction) draft(flags int) Message {
	const commandAnswerType = 20
	return Message{
		ID: i.bot.server.newID(), Channel: i.channel, Author: i.bot.User, Sent: time.Now(),
		kind: commandAnswerType, flags: flags, webhookID: i.bot.AppID,
	}
}

func (i *Interaction) post(c *call, body messageBody) (*Message, *apiError) {
	m, err := c.apply(body, i.draft(body.Flags&(ephemeralFlag|silentFlag)))
	if err == nil {
		m.create()
	}
	return m, err
}

// answered guards the webhook routes, which exist only after the first answer.
func answered(h func(*call, *Interaction) (any, *apiError)) handler {
	return func(c *call) (any, *apiError) {
		i := c.server.interactions[c.PathValue("token")]
		switch {
		case i == nil || time.Since(i.began) > tokenLifetime:
			return nil, fail(http.StatusUnauthorized, 50027, "Invalid Webhook Token")
		case !i.answered || c.PathValue("app") != i.bot.AppID:
			return nil, fail(http.StatusNotFound, 10015, "Unknown Webhook")
		}
		return h(c, i)
	}
}

func followUp(c *call, i *Interaction) (any, *apiError) {
	if original := c.server.messages[i.originalID]; original != nil && original.flags&loadingFlag != 0 {
		// Discord makes this an edit of the deferral, whose visibility stays.
		return editAnswer(c, i, original)
	}
	var body messageBody
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	m, err := i.post(c, body)
	if err != nil {
		return nil, err
	}
	i.Answers.Add(Answer{Kind: Replied, Message: m})
	return m.json(), nil
}

func onAnswer(h func(*call, *Interaction, *Message) (any, *apiError)) func(*call, *Interaction) (any, *apiError) {
	return func(c *call, i *Interaction) (any, *apiError) {
		id := c.PathValue("message")
		if id == "@original" {
			id = i.originalID
		}
		m := c.server.messages[id]
		if m == nil || m.Author != i.bot.User {
			return nil, c.unknown(10008, "Message")
		}
		return h(c, i, m)
	}
}

func editAnswer(c *call, i *Interaction, old *Message) (any, *apiError) {
	var body messageBody
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	m, err := c.edit(old, body)
	if err != nil {
		return nil, err
	}
	i.Answers.Add(Answer{Kind: Edited, Message: m})
	return m.json(), nil
}

func deleteAnswer(_ *call, i *Interaction, m *Message) (any, *apiError) {
	m.delete()
	i.Answers.Add(Answer{Kind: Deleted, Message: m})
	return nil, nil
}
