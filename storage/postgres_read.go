package storage

import (
	"context"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5"
)

// A scan reads a page at a time, which bounds its memory and leaves the
// connection free for the reads that its callback makes.
const (
	pageRows  = 1000
	pageBytes = 4 << 20

	// A page starts at bucket $1 and key $2, and ends before $3. The values past
	// its first $4 bytes are null.
	pageSelect = `
		SELECT bucket, key, CASE WHEN sum(length(value)) OVER earlier - length(value) < $4 THEN value END
		FROM usher.entries WHERE `
	pageOrder = ` WINDOW earlier AS (ORDER BY bucket, key ROWS UNBOUNDED PRECEDING) ORDER BY bucket, key LIMIT $5`
	scanPage  = pageSelect + `bucket = $1 AND key >= $2 AND key < $3` + pageOrder
	walkPage  = pageSelect + `(bucket, key) >= ($1, $2) AND bucket < $3` + pageOrder
	// A reverse page starts just before key $3, and ends at $2.
	reversePage = pageSelect + `bucket = $1 AND key >= $2 AND key < $3
		WINDOW earlier AS (ORDER BY key DESC ROWS UNBOUNDED PRECEDING) ORDER BY key DESC LIMIT $5`
)

// prefixEnd sorts just after every key and bucket name that begins with prefix.
func prefixEnd(prefix string) []byte { return []byte(prefix + strings.Repeat("\xff", MaxKeySize+1)) }

type postgresReader struct {
	tx     postgresTx
	bucket []byte
}

func (r postgresReader) Get(key string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(r.tx.ctx, r.tx.timeout)
	defer cancel()
	var value []byte
	err := r.tx.conn.QueryRow(ctx, `SELECT value FROM usher.entries WHERE bucket = $1 AND key = $2`, r.tx.reads, r.bucket, []byte(key)).Scan(&value)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, ErrNotFound
	}
	return value, unavailable(r.tx.ctx, err)
}

func (r postgresReader) Scan(prefix string, fn func(key string, value []byte) error) error {
	return r.scanSpan(span{from: prefix, before: string(prefixEnd(prefix))}, fn)
}

func (r postgresReader) scanSpan(span span, fn func(string, []byte) error) error {
	at := cursor{scanPage, r.bucket, []byte(span.from), []byte(span.before), pageRows}
	if span.reverse {
		at.query = reversePage
	}
	if span.wanted > 0 {
		at.rows = min(at.rows, span.wanted)
	}
	return r.tx.scan(at, func(_, key string, value []byte) error { return fn(key, value) })
}

// cursor is the query of the next page, and its arguments.
type cursor struct {
	query            string
	bucket, key, end []byte
	rows             int
}

type postgresRow struct{ bucket, key, value []byte }

// scan calls fn with the rows of one page after another.
func (tx postgresTx) scan(at cursor, fn func(bucket, key string, value []byte) error) error {
	for {
		rows, more, err := tx.page(at)
		if err != nil {
			return unavailable(tx.ctx, err)
		}
		for _, row := range rows {
			if err := tx.ctx.Err(); err != nil {
				return err
			}
			if err := fn(string(row.bucket), string(row.key), row.value); err != nil {
				return err
			}
		}
		if !more {
			return nil
		}
		if last := rows[len(rows)-1]; at.query == reversePage {
			at.end = last.key
		} else {
			at.bucket, at.key = last.bucket, []byte(string(last.key)+"\x00")
		}
	}
}

func (tx postgresTx) page(at cursor) (page []postgresRow, more bool, err error) {
	ctx, cancel := context.WithTimeout(tx.ctx, tx.timeout)
	defer cancel()
	rows, err := tx.conn.Query(ctx, at.query, tx.reads, at.bucket, at.key, at.end, pageBytes, at.rows)
	if err != nil {
		return nil, false, err
	}
	var row postgresRow
	_, err = pgx.ForEachRow(rows, []any{&row.bucket, &row.key, &row.value}, func() error {
		if row.value == nil {
			more = true
		} else {
			page = append(page, row)
		}
		return nil
	})
	return page, more || len(page) == at.rows, err
}
