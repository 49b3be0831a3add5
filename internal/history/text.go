package history

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/stocktake.git/internal/textfile"
)

const sampleBytes = 1 << 18

func openText(input io.Reader, options Options) (*source, error) {
	decoded, err := textfile.Decode(input, maxTextBytes, options.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; give a name such as utf-8, windows-1252, windows-1251, shift_jis, gbk, big5 or euc-kr",
			options.spell("encoding", options.Encoding), err)
	}
	text := bufio.NewReaderSize(decoded, sampleBytes)
	sample, err := text.Peek(sampleBytes)
	if bytes.IndexByte(bytes.TrimRight(sample, "\x00"), 0) >= 0 {
		err = textfile.ErrNotText
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, explainDecoding(err, 1+bytes.Count(sample, []byte("\n")), options)
	}
	separator, declared := declaredSeparator(sample)
	if !declared {
		separator = findSeparator(sample)
	}
	rows := &splitter{text: text, separator: separator}
	if declared {
		_, _ = rows.readLine() // it is in the sample
	}
	return &source{
		pointIsDecimal: separator == ',',
		close:          func() error { return nil },
		next: func() (row, error) {
			r, err := rows.next()
			if err != nil {
				return row{}, explainDecoding(err, rows.line+1, options)
			}
			return r, nil
		},
		notes: func() []string { return textNotes(rows, decoded) },
	}, nil
}

func textNotes(rows *splitter, decoded *textfile.Reader) (notes []string) {
	if blank := rows.blank; blank.count > 0 {
		notes = append(notes, fmt.Sprintf("Skipped %s (first: line %d).", plural(blank.count, "blank line"), blank.line))
	}
	if joined := rows.joined; joined.count > 0 {
		notes = append(notes, fmt.Sprintf("Read %s as part of a quoted cell that begins further up (first: line %d).", plural(joined.count, "line"), joined.line))
	}
	if guess, guessed := decoded.Guess(); guessed {
		notes = append(notes, fmt.Sprintf("The file is not UTF-8, and was read as %s, which gives %q.", guess.Title, guess.Word))
	}
	return notes
}

// explainDecoding adds what the user can do to an error met on a line.
func explainDecoding(err error, line int, options Options) error {
	if doubt, ok := errors.AsType[*textfile.DoubtError](err); ok && !doubt.PartlyUTF8 {
		var choices []string
		for _, r := range doubt.Readings {
			choices = append(choices, fmt.Sprintf("%s for %q", options.spell("encoding", r.Name), r.Word))
		}
		return fmt.Errorf("the file is not UTF-8, and its text does not show which encoding it has. Settle it with %s", strings.Join(choices, ", or "))
	}
	switch {
	case errors.Is(err, textfile.ErrNotText):
		return fmt.Errorf("%w or an xlsx workbook", err)
	case errors.Is(err, textfile.ErrInvalid):
		return fmt.Errorf("line %d: %w; correct the line, or name the file's encoding with %s", line, err, options.spell("encoding", "NAME"))
	}
	return err
}
