package rest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"net/url"

	"github.com/goccy/go-json"
)

// ErrTooLarge reports a download that is over its limit.
var ErrTooLarge = errors.New("the file is too large")

// File is a file to upload.
type File struct {
	Name string
	Data []byte
}

func (r Request) encode() (contentType string, body []byte, err error) {
	if r.Body == nil {
		return "", nil, nil
	}
	payload, err := json.Marshal(r.Body)
	if err != nil || len(r.Files) == 0 {
		return "application/json", payload, err
	}
	var buffer bytes.Buffer
	form := multipart.NewWriter(&buffer)
	add := func(disposition, contentType string, data []byte) {
		// Writing to a bytes.Buffer cannot fail.
		part, _ := form.CreatePart(textproto.MIMEHeader{"Content-Disposition": {disposition}, "Content-Type": {contentType}})
		_, _ = part.Write(data)
	}
	add(`form-data; name="payload_json"`, "application/json", payload)
	for i, file := range r.Files {
		add(multipart.FileContentDisposition(fmt.Sprintf("files[%d]", i), file.Name), http.DetectContentType(file.Data), file.Data)
	}
	err = form.Close()
	return form.FormDataContentType(), buffer.Bytes(), err
}

// Download reads an attachment of at most limit bytes. It sends no token.
func (c *Client) Download(ctx context.Context, address string, limit int64) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, errors.New("download an attachment: its address is not valid")
	}
	req.Header.Set("User-Agent", UserAgent)
	response, err := (&http.Client{Transport: c.transport.next}).Do(req)
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err // the address is signed, and lets anyone read the file
	}
	if err != nil {
		return nil, fmt.Errorf("download an attachment: %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("download an attachment: HTTP %s", response.Status)
	}
	data, err := io.ReadAll(io.LimitReader(response.Body, limit+1))
	if err != nil {
		return nil, fmt.Errorf("download an attachment: %w", err)
	}
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("%w: the limit is %d bytes", ErrTooLarge, limit)
	}
	return data, nil
}
