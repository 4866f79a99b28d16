//go:build unix

// Package ims sets up an IMS core on loopback: Kamailio's S-CSCF with testdata/ims, and an HSS. docs/ims.md describes it.
package ims

import (
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/mcxloc/mcxloc/internal/testkit/hss"
)

// Core says where the parts of an IMS core are. All ports are on 127.0.0.1.
type Core struct {
	// Folder holds scscf.cfg, cdp.xml and subscribers.json.
	Folder string
	// Port takes clients by UDP and TCP. The next takes application servers by TCP (ISC), and the HSS has the one after.
	Port int
	// LMS and MSServer are the TCP ports of the application servers.
	LMS, MSServer int
}

// ISCPort returns the port that application servers send to.
func (c Core) ISCPort() int { return c.Port + 1 }

func (c Core) hssPort() int { return c.Port + 2 }

// StartHSS starts the HSS. It should come first, since the S-CSCF pauses after a refused connection.
func (c Core) StartHSS(log *slog.Logger) (*hss.Server, error) {
	subscribers, err := hss.ReadSubscribers(filepath.Join(c.Folder, "subscribers.json"))
	if err != nil {
		return nil, err
	}
	return hss.Start(c.hssPort(), subscribers, fmt.Sprintf("sip:127.0.0.1:%d;transport=tcp", c.LMS), log)
}

// SCSCF returns the command that runs the program kamailio as the S-CSCF, with its files in an empty folder. The command
// leads a process group, by which its workers can be ended.
func (c Core) SCSCF(kamailio, work string) (*exec.Cmd, error) {
	template, err := os.ReadFile(filepath.Join(c.Folder, "cdp.xml"))
	if err != nil {
		return nil, err
	}
	// Kamailio's defines do not reach into its Diameter file.
	diameter := filepath.Join(work, "cdp.xml")
	if err := os.WriteFile(diameter, []byte(strings.ReplaceAll(string(template), "HSS_PORT", strconv.Itoa(c.hssPort()))), 0o600); err != nil {
		return nil, err
	}
	define := func(name string, port int) string { return name + "=" + strconv.Itoa(port) }
	cmd := exec.Command(kamailio, "-DD", "-E", "-Y", work, "-w", work, "-f", filepath.Join(c.Folder, "scscf.cfg"),
		"-A", "CDP="+strconv.Quote(diameter), "-A", define("PORT", c.Port), "-A", define("ISC_PORT", c.ISCPort()),
		"-A", define("LMS_PORT", c.LMS), "-A", define("MCS_PORT", c.MSServer))
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return cmd, nil
}
