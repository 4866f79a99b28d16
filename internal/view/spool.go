package view

import (
	"encoding/binary"
	"fmt"
	"io"
	"os"
)

const lengthSize = 4

// spool reverses records through a temporary file, in which each is followed by its length.
type spool struct {
	file *os.File
	size int64
}

func (s *spool) push(record []byte) (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "mcxloc-history-"); err != nil {
			return fmt.Errorf("a temporary file: %w", err)
		}
		// Where an open file can be removed, no position is left behind however the process ends.
		_ = os.Remove(s.file.Name())
	}
	n, err := s.file.WriteAt(binary.BigEndian.AppendUint32(record, uint32(len(record))), s.size)
	if err == nil {
		s.size += int64(n)
	}
	return err
}

// unwind writes the records from the last to the first, and ends the spool.
func (s *spool) unwind(out io.Writer, separator string) error {
	if s.file == nil {
		return nil
	}
	defer s.discard()
	pop := func(n uint32) ([]byte, error) {
		data := make([]byte, n)
		s.size -= int64(n)
		_, err := s.file.ReadAt(data, s.size)
		return data, err
	}
	for before := ""; s.size > 0; before = separator {
		length, err := pop(lengthSize)
		if err != nil {
			return err
		}
		record, err := pop(binary.BigEndian.Uint32(length))
		if err != nil {
			return err
		}
		if err := write(out, before+string(record)); err != nil {
			return err
		}
	}
	return nil
}

func (s *spool) discard() {
	if s.file != nil {
		_, _ = s.file.Close(), os.Remove(s.file.Name())
		s.file = nil
	}
}
