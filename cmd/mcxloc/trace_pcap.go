package main

import (
	"fmt"
	"io"
	"os"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
)

// pcapMode keeps others out, since a capture holds positions and tokens.
const pcapMode = 0o600

// pcapFile is the file of --pcap. After a failed write it stays as it was, and the role goes on.
type pcapFile struct {
	file   *os.File
	writer *capture.Writer // nil after a failure
	log    zerolog.Logger
}

func createPcap(path string, log zerolog.Logger) (*pcapFile, error) {
	if holdsOtherData(path) {
		return nil, usageError{fmt.Errorf("--pcap: %s exists and is no capture, so it is not overwritten", path)}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, pcapMode)
	if err != nil {
		return nil, fmt.Errorf("--pcap: %w", err)
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Mode().Perm() != pcapMode {
		if err := file.Chmod(pcapMode); err != nil {
			log.Warn().Err(err).Msg("others may be able to read the capture")
		}
	}
	p := &pcapFile{file: file, log: log}
	if p.writer, err = capture.NewWriter(p); err != nil {
		p.fail(err)
	}
	return p, nil
}

func holdsOtherData(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	magic := make([]byte, 4)
	n, _ := file.Read(magic)
	return n > 0 && !capture.IsCapture(magic)
}

// Write takes back the part of a record that was written before the disk filled up.
func (p *pcapFile) Write(records []byte) (int, error) {
	n, err := p.file.Write(records)
	if err != nil && n > 0 {
		if whole, err := p.file.Seek(int64(-n), io.SeekCurrent); err == nil {
			_ = p.file.Truncate(whole) // readers also take a file that is cut short
		}
	}
	return n, err
}

func (p *pcapFile) write(m capture.Message) {
	if p.writer == nil {
		return
	}
	if err := p.writer.Write(m); err != nil {
		p.fail(err)
	}
}

func (p *pcapFile) fail(err error) {
	p.writer = nil
	p.log.Error().Err(err).Msg("the capture ends here; SIP is not affected")
}

func (p *pcapFile) close() {
	if err := p.file.Close(); err != nil {
		p.log.Error().Err(err).Msg("the capture may lack its end")
	}
}
