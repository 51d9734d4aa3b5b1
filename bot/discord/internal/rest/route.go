package rest

import (
	"strconv"
	"strings"
)

// route is what Discord's rate limits see of a request.
type route struct {
	// template is the method and the path with its parameters blanked. It holds no secret.
	template string
	// resource is the channel, guild, webhook or interaction that has limits of its own.
	resource string
	// tokenInPath marks webhooks and interactions, whose path is their credential.
	tokenInPath bool
}

const createMessage = "POST /channels/:id/messages"

func (r route) isWebhook() bool { return strings.Contains(r.template, " /webhooks/") }

func parseRoute(method, path string) route {
	if _, versioned, ok := strings.Cut(path, "/api/v"); ok {
		_, path, _ = strings.Cut(versioned, "/")
	}
	var r route
	var template strings.Builder
	template.Grow(len(method) + len(path) + 2)
	template.WriteString(method)
	template.WriteByte(' ')
	var root, previous string
	position := 0
	for segment := range strings.SplitSeq(strings.Trim(path, "/"), "/") {
		shown := segment
		hook := root == "webhooks" || root == "interactions"
		switch {
		case position == 0:
			root = segment
		case position == 2 && hook:
			r.resource, r.tokenInPath, shown = r.resource+"/"+segment, true, ":token"
		case previous == "reactions" || previous == "invites" || previous == "templates":
			shown = ":name"
		case position == 1 && (hook || root == "channels" || root == "guilds"):
			r.resource, shown = segment, ":id"
		case segment != "" && segment[0] >= '0' && segment[0] <= '9':
			shown = ":id"
		}
		template.WriteByte('/')
		template.WriteString(shown)
		previous = segment
		position++
	}
	r.template = template.String()
	return r
}

// IsID reports whether text has the form of an ID, and so is safe in a path.
func IsID(text string) bool {
	n, err := strconv.ParseUint(text, 10, 63)
	return err == nil && n > 0
}
