package tags

import (
	"errors"
	"net/http"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// A picture is kept itself, as Discord's link to an attachment expires.
const (
	mib            = 1 << 20
	largestPicture = 4 * mib
	memberPictures = 16 * mib
	guildPictures  = 64 * mib
)

// fetchPicture returns nil if the call has none.
func fetchPicture(c *framework.Context, file *framework.Attachment) ([]byte, error) {
	tooLarge := framework.UserErrorf("A tag's picture has %d MiB at most. Send a smaller one.", largestPicture/mib)
	switch {
	case file == nil:
		return nil, nil
	case len(c.Message.Attachments) > 1:
		return nil, framework.UserErrorf("A tag holds one picture. Send it again with just one.")
	case file.Size > largestPicture:
		return nil, tooLarge
	}
	data, err := file.Read(c)
	switch {
	case err != nil:
		return nil, err
	case len(data) > largestPicture:
		return nil, tooLarge
	case pictureName(data) == "":
		return nil, framework.UserErrorf("%s is no PNG, JPEG, GIF or WebP picture.", framework.Code(file.Name))
	}
	return data, nil
}

// pictureName goes by the content, so that no other kind of file gets in under a picture's name.
func pictureName(data []byte) string {
	switch kind := strings.TrimPrefix(http.DetectContentType(data), "image/"); kind {
	case "png", "jpeg", "gif", "webp":
		return "tag." + kind
	}
	return ""
}

// pictureInfo lets pictures be counted without reading them.
type pictureInfo struct {
	Size    int
	Owner   string
	Spoiler bool
}

func putPicture(tx storage.Tx, tag name, data []byte, info pictureInfo, isAdmin bool) error {
	own, all := len(data), len(data)
	err := storage.Scan(tx, pictureInfoPrefix, func(key string, other pictureInfo) error {
		if key != tag.key(pictureInfoPrefix) {
			if all += other.Size; other.Owner == info.Owner {
				own += other.Size
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case all > guildPictures:
		return framework.UserErrorf("This server's tags have room for %d MiB of pictures. Remove one first.", guildPictures/mib)
	case own > memberPictures && !isAdmin:
		return framework.UserErrorf("One member's tags have room for %d MiB of pictures. Remove one first.", memberPictures/mib)
	}
	return errors.Join(tx.Put(tag.key(picturePrefix), data), storage.Put(tx, tag.key(pictureInfoPrefix), info))
}

func readPicture(r storage.Reader, tag name) ([]framework.File, error) {
	info, err := storage.Get[pictureInfo](r, tag.key(pictureInfoPrefix))
	if errors.Is(err, storage.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	data, err := r.Get(tag.key(picturePrefix))
	file := framework.File{Name: pictureName(data), Data: data}
	if info.Spoiler {
		file.Name = spoilerMark + file.Name
	}
	return []framework.File{file}, err
}

// spoilerMark begins the name of a file that Discord blurs.
const spoilerMark = "SPOILER_"
