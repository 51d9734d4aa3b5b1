package record

// The kinds of label.
const (
	RoleLabel     = "role"
	CategoryLabel = "category"
	ChannelLabel  = "channel"
	ThreadLabel   = "thread"
)

// Label is the name that a role or a place has in one guild.
type Label struct {
	Kind, ID, Name string
	// In is the name of what a place lies in, which tells namesakes apart.
	In string
}
