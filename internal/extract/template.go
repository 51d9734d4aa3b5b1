package extract

import (
	"fmt"
	"strings"

	"github.com/usher-bot/usher/internal/catalog"
)

const header = `# Copy this template to LANGUAGE.po, such as zh-CN.po, and translate it.
# Keep each placeholder, such as %s. To reorder them, write %[2]s and %[1]s.
msgid ""
msgstr ""
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
`

// Template returns the messages as a .pot file.
func Template(messages []Message) string {
	var out strings.Builder
	out.WriteString(header)
	for _, m := range messages {
		out.WriteString("\n" + m.Entry())
	}
	return out.String()
}

// Entry returns the message as a template has it.
func (m Message) Entry() string {
	var out strings.Builder
	if m.Context == catalog.TypedContext {
		out.WriteString("#. Optional: what people may also type for this word, with spaces between the choices.\n")
	}
	fmt.Fprintf(&out, "#: %s\n", strings.Join(m.Files, " "))
	if m.Context != "" {
		fmt.Fprintf(&out, "msgctxt %s\n", quote(m.Context))
	}
	fmt.Fprintf(&out, "msgid %s\n", quote(m.ID))
	if m.Plural == "" {
		return out.String() + "msgstr \"\"\n"
	}
	return out.String() + "msgid_plural " + quote(m.Plural) + "\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n"
}

// quote uses only the escapes that gettext knows.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`, "\r", `\r`).Replace(text) + `"`
}
