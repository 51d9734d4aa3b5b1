package fakediscord

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// dump appends the exchange to this process's file in the dump folder, where it
// can be checked against Discord's OpenAPI description.
func (c *call) dump(answer response) {
	if c.server.dumpDir == "" {
		return
	}
	line := object{
		"method": c.Method, "url": c.RequestURI, "content_type": c.Header.Get("Content-Type"),
		"files": each(c.files, func(f File) string { return f.Name }), "status": answer.status,
	}
	for key, data := range map[string][]byte{"body": c.body, "answer": answer.body} {
		if json.Valid(data) {
			line[key] = json.RawMessage(data)
		}
	}
	path := filepath.Join(c.server.dumpDir, fmt.Sprintf("requests-%d.jsonl", os.Getpid()))
	if err := appendLine(path, encode(line)); err != nil {
		c.server.refuse(0, "FAKEDISCORD_DUMP: %v", err)
	}
}

func appendLine(path string, line []byte) error {
	file, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(append(line, '\n'))
	return errors.Join(err, file.Close())
}
