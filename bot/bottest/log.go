package bottest

import (
	"bytes"
	"encoding/json"

	"github.com/rs/zerolog"
)

// stackField is where the router logs the stack of a panic.
const stackField = "stack"

// logger writes to the test's output, which is shown if the test fails, and keeps
// the errors for the next Result.
func (s *Server) logger() zerolog.Logger {
	shown := zerolog.ConsoleWriter{
		Out: s.t.Output(), NoColor: true,
		PartsExclude: []string{zerolog.TimestampFieldName}, FieldsExclude: []string{stackField},
		// As a field, the stack would be one quoted line.
		FormatExtra: func(fields map[string]any, line *bytes.Buffer) error {
			if stack, ok := fields[stackField].(string); ok {
				line.WriteString("\n" + stack)
			}
			return nil
		},
	}
	kept := &zerolog.FilteredLevelWriter{Writer: zerolog.LevelWriterAdapter{Writer: errorLog{s}}, Level: zerolog.ErrorLevel}
	return zerolog.New(zerolog.MultiLevelWriter(zerolog.SyncWriter(shown), kept))
}

type errorLog struct{ server *Server }

func (l errorLog) Write(line []byte) (int, error) {
	var entry struct {
		Message, Error, Stack string
	}
	_ = json.Unmarshal(line, &entry) // a plugin's field of another type is left out
	text := entry.Message
	if entry.Error != "" {
		text += ": " + entry.Error
	}
	l.server.mu.Lock()
	defer l.server.mu.Unlock()
	unread := &l.server.unread
	unread.Errors = append(unread.Errors, text)
	if entry.Stack != "" {
		unread.panics = append(unread.panics, text)
	}
	return len(line), nil
}
