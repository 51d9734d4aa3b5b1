package fakediscord

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"
)

// Routes that tests name, for [Bot.FailRequests] and [Request.Route].
const (
	GetGateway        = "GET /gateway/bot"
	GetUser           = "GET /users/{user}"
	DeleteThread      = "DELETE /channels/{channel}"
	GetBan            = "GET /guilds/{guild}/bans/{user}"
	CreateMessage     = "POST /channels/{channel}/messages"
	DeleteMessage     = "DELETE /channels/{channel}/messages/{message}"
	GetCommands       = "GET /applications/{app}/commands"
	PutCommands       = "PUT /applications/{app}/commands"
	CreateCommand     = "POST /applications/{app}/commands"
	AnswerInteraction = "POST /interactions/{interaction}/{token}/callback"
)

// Request is one REST call and the status of its answer.
type Request struct {
	Route string
	Path  string
	// Body is the JSON body, or the payload_json of a form.
	Body json.RawMessage
	// At is when the call arrived.
	At time.Time
	// Status is 0 if the call got no answer.
	Status int
}

// To returns a test for calls to one route, for [Feed.Until].
func To(route string) func(Request) bool {
	return func(r Request) bool { return r.Route == route }
}

// call is a REST call being served.
type call struct {
	*http.Request
	server  *Server
	bot     *Bot
	header  http.Header // of the answer
	body    json.RawMessage
	files   []File
	reason  string // for the audit log
	arrived time.Time
}

// handler runs under the server's lock. A nil result means 204.
type handler func(*call) (any, *apiError)

// created is a result with the status 201.
type created struct{ body any }

// apiError is a failed call. All are refusals but those marked innocent: a
// look-up of something that does not exist is a fair question.
type apiError struct {
	status, code int
	message      string
	innocent     bool
	body         object // in place of the usual code and message
}

func fail(status, code int, message string) *apiError {
	return &apiError{status: status, code: code, message: message}
}

// response is an answer to a call. With status 0, the connection is cut instead.
type response struct {
	status int
	body   []byte
}

func (s *Server) api() http.Handler {
	mux := http.NewServeMux()
	for route, h := range map[string]handler{
		GetGateway:                           getGateway,
		"GET /oauth2/applications/@me":       getApplication,
		"GET /users/@me/guilds":              getOwnGuilds,
		GetUser:                              getUser,
		"GET /guilds/{guild}/members/{user}": inGuild(getMember),
		"GET /guilds/{guild}/members/search": inGuild(searchMembers),

		"PATCH /guilds/{guild}/members/{user}":               holding(ModerateMembers, timeOutMember),
		"DELETE /guilds/{guild}/members/{user}":              holding(KickMembers, kickMember),
		"PUT /guilds/{guild}/members/{user}/roles/{role}":    holding(ManageRoles, setRole),
		"DELETE /guilds/{guild}/members/{user}/roles/{role}": holding(ManageRoles, setRole),
		GetBan:                               holding(BanMembers, getBan),
		"PUT /guilds/{guild}/bans/{user}":    holding(BanMembers, banUser),
		"DELETE /guilds/{guild}/bans/{user}": holding(BanMembers, unbanUser),

		"GET /channels/{channel}/messages":                                 reading(getMessages),
		"GET /channels/{channel}/messages/{message}":                       reading(getMessage),
		"POST /channels/{channel}/messages/bulk-delete":                    inChannel(bulkDelete),
		"PUT /channels/{channel}/messages/{message}/reactions/{emoji}/@me": inChannel(createReaction),

		"GET /channels/{channel}": inChannel(getChannel),
		DeleteThread:              inChannel(deleteThread),
		"GET /channels/{channel}/thread-members/{user}": inChannel(getThreadMember),
		CreateMessage: inChannel(createMessage),
		"PATCH /channels/{channel}/messages/{message}": inChannel(editMessage),
		DeleteMessage:              inChannel(deleteMessage),
		"POST /users/@me/channels": createDM,

		GetCommands:   ownApp(getCommands),
		PutCommands:   ownApp(putCommands),
		CreateCommand: ownApp(createCommand),
		"DELETE /applications/{app}/commands/{command}": ownApp(deleteCommand),

		AnswerInteraction:                                   answerInteraction,
		"POST /webhooks/{app}/{token}":                      answered(followUp),
		"PATCH /webhooks/{app}/{token}/messages/{message}":  answered(onAnswer(editAnswer)),
		"DELETE /webhooks/{app}/{token}/messages/{message}": answered(onAnswer(deleteAnswer)),

		"/": unknownRoute,
	} {
		mux.HandleFunc(route, func(w http.ResponseWriter, r *http.Request) { s.serveREST(w, r, h) })
	}
	return mux
}

func unknownRoute(*call) (any, *apiError) {
	return nil, fail(http.StatusNotFound, 0, "404: Not Found")
}

func (s *Server) serveREST(w http.ResponseWriter, r *http.Request, h handler) {
	c := &call{Request: r, server: s, header: w.Header(), arrived: time.Now()}
	c.header.Set("Content-Type", "application/json")
	bodyErr := c.readBody()
	if r.Context().Err() != nil {
		return // The bot went away before it had finished asking.
	}
	answer := c.identify()(c, func() response { return c.run(h, bodyErr) })
	c.record(answer)
	if answer.status == 0 {
		panic(http.ErrAbortHandler)
	}
	w.WriteHeader(answer.status)
	_, _ = w.Write(answer.body)
}

// identify finds the calling bot, and returns the fault that this call is to meet.
func (c *call) identify() RESTFault {
	defer c.server.lock()()
	if i := c.server.interactions[c.PathValue("token")]; i != nil {
		c.bot = i.bot
	} else {
		c.bot = c.server.botWhere(func(b *Bot) bool { return c.Header.Get("Authorization") == "Bot "+b.Token })
	}
	if c.bot == nil || len(c.bot.restFaults[c.Pattern]) == 0 {
		return func(_ *call, serve func() response) response { return serve() }
	}
	queued := c.bot.restFaults[c.Pattern]
	c.bot.restFaults[c.Pattern] = queued[1:]
	return queued[0]
}

func (c *call) run(h handler, bodyErr *apiError) response {
	defer c.server.lock()()
	var result any
	err := cmp.Or(c.admit(), bodyErr, c.checkReason())
	if err == nil {
		result, err = h(c)
	}
	switch made, isNew := result.(created); {
	case err != nil:
		if !err.innocent {
			c.server.refuse(cmp.Or(err.code, err.status), "%s %s: %s", c.Method, c.URL.Path, err.message)
		}
		return err.response()
	case isNew:
		return response{http.StatusCreated, encode(made.body)}
	case result == nil:
		return response{status: http.StatusNoContent}
	default:
		return response{http.StatusOK, encode(result)}
	}
}

func (c *call) admit() *apiError {
	switch {
	case !strings.HasPrefix(c.RequestURI, "/api/v9/") && !strings.HasPrefix(c.RequestURI, "/api/v10/"):
		return fail(http.StatusBadRequest, 50041, "Invalid API version")
	case !strings.HasPrefix(c.UserAgent(), "DiscordBot ("):
		return fail(http.StatusForbidden, 40333, fmt.Sprintf("blocked User-Agent %q", c.UserAgent()))
	case c.isWebhook() && c.bot == nil:
		return fail(http.StatusUnauthorized, 50027, "Invalid Webhook Token")
	case c.bot == nil || c.bot.revoked && !c.isWebhook():
		return fail(http.StatusUnauthorized, 0, "401: Unauthorized")
	}
	return c.spendRate()
}

// isWebhook reports whether a token in the path authorises the call.
func (c *call) isWebhook() bool { return c.PathValue("token") != "" }

func (e *apiError) response() response {
	if e.body != nil {
		return response{e.status, encode(e.body)}
	}
	return response{e.status, encode(object{"code": e.code, "message": e.message})}
}

func (c *call) record(answer response) {
	defer c.server.lock()()
	c.dump(answer)
	if c.bot != nil {
		c.bot.Requests.Add(Request{Route: c.Pattern, Path: c.URL.Path, Body: c.body, At: c.arrived, Status: answer.status})
	}
}
