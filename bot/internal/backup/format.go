package backup

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/storage"
)

// A backup is the line "usher backup 1", its entries, a zero length, and the
// SHA-256 of all that. An entry is a bucket, a key and a value, each after its
// length in four big-endian bytes. No bucket's name is empty.
const (
	signature = "usher backup "
	version   = 1
)

var (
	errForeign   = errors.New("it is not an Usher backup")
	errNewer     = errors.New("a newer Usher wrote it")
	errTruncated = errors.New("it is damaged: it ends too early")
	errDamaged   = errors.New("it is damaged: its content does not match its checksum")
)

type entryFunc = func(bucket, key string, value []byte) error

// encode writes a backup of the entries that walk yields.
func encode(w io.Writer, walk func(entryFunc) error) error {
	sum := sha256.New()
	out := bufio.NewWriter(io.MultiWriter(w, sum)) // keeps its first error for later calls
	field := func(data []byte) error {
		_, _ = out.Write(binary.BigEndian.AppendUint32(out.AvailableBuffer(), uint32(len(data))))
		_, err := out.Write(data)
		return err
	}
	fmt.Fprintf(out, "%s%d\n", signature, version)
	_ = out.Flush() // so that the file of a killed backup can be told from a new one
	err := walk(func(bucket, key string, value []byte) error {
		_, _ = field([]byte(bucket)), field([]byte(key))
		return field(value)
	})
	if err != nil {
		return err
	}
	_ = field(nil)
	if err := out.Flush(); err != nil {
		return err
	}
	_, err = w.Write(sum.Sum(nil))
	return err
}

// decode calls fn with each entry of a backup. Only when it returns nil were
// the entries sound. A value is valid during its call only.
func decode(r io.Reader, fn entryFunc) error {
	d := decoder{in: bufio.NewReader(r), sum: sha256.New()}
	d.header()
	for {
		bucket := string(d.field(storage.MaxBucketSize))
		if bucket == "" {
			return d.trailer()
		}
		key := string(d.field(storage.MaxKeySize))
		value := d.field(storage.MaxValueSize)
		if d.err != nil {
			return d.err
		}
		if err := fn(bucket, key, value); err != nil {
			return err
		}
	}
}

// decoder reads nothing more after its first error.
type decoder struct {
	in     *bufio.Reader
	sum    hash.Hash
	buffer []byte
	err    error
}

func (d *decoder) header() {
	line, err := d.in.ReadSlice('\n')
	d.sum.Write(line)
	number, signed := strings.CutPrefix(string(line), signature)
	found, badNumber := strconv.Atoi(strings.TrimSuffix(number, "\n"))
	switch {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull):
		d.err = err
	case !signed || badNumber != nil || found < 1:
		d.err = errForeign
	case found > version:
		d.err = fmt.Errorf("%w: it has format %d, and this version reads up to format %d", errNewer, found, version)
	}
}

func (d *decoder) field(limit uint32) []byte {
	length := d.read(4)
	if d.err != nil {
		return nil
	}
	size := binary.BigEndian.Uint32(length)
	if size > limit {
		d.err = errDamaged
	}
	return d.read(int(size))
}

func (d *decoder) trailer() error {
	want := d.sum.Sum(nil)
	got := d.read(len(want))
	if d.err != nil {
		return d.err
	}
	if _, err := d.in.ReadByte(); err == nil || !bytes.Equal(got, want) {
		return errDamaged
	}
	return nil
}

// read returns the next size bytes, which are valid until the next read.
func (d *decoder) read(size int) []byte {
	if d.err != nil {
		return nil
	}
	d.buffer = slices.Grow(d.buffer[:0], size)[:size]
	if _, d.err = io.ReadFull(d.in, d.buffer); d.err != nil {
		if errors.Is(d.err, io.EOF) || errors.Is(d.err, io.ErrUnexpectedEOF) {
			d.err = errTruncated
		}
		return nil
	}
	d.sum.Write(d.buffer)
	return d.buffer
}
