package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/msserver"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The made-up people.
const (
	ana   sip.Identity = "sip:ana@mc.example.org"
	ben   sip.Identity = "sip:ben@mc.example.org"
	cleo  sip.Identity = "sip:cleo@mc.example.org"
	desk  sip.Identity = "sip:desk@mc.example.org"
	chief sip.Identity = "sip:chief@mc.example.org"
	mcs   sip.Identity = "sip:mcs@mc.example.org"
)

// The order of the server's addresses.
const (
	overUDP = iota
	overTCP
)

// stage holds the running roles.
type stage struct {
	out      io.Writer
	log      zerolog.Logger
	config   lms.Config
	server   *lms.Server
	mcServer *msserver.Server
	partner  *lms.Server
	folder   string

	// ctx outlives a step, for the radios and the subscription.
	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup
	clients []*lmc.Client

	radios   map[sip.Identity]*radio
	desk     *lmc.Client
	notified chan *xmlschema.Notification
	watchEnd chan error
}

func newStage(out io.Writer, log zerolog.Logger) (*stage, error) {
	data, err := os.MkdirTemp("", "mcxloc-demo-")
	if err != nil {
		return nil, err
	}
	// The steps cause refusals and a restart on purpose, and tell of them themselves.
	if log.GetLevel() > zerolog.DebugLevel {
		log = log.Level(zerolog.ErrorLevel)
	}
	s := &stage{out: out, log: log, folder: data, config: serverConfig(filepath.Join(data, "lms")), radios: map[sip.Identity]*radio{}}
	s.ctx, s.stop = context.WithCancel(context.Background())
	return s, nil
}

func serverConfig(data string) lms.Config {
	everyone := []lms.Pattern{"sip:*@mc.example.org", "sip:*@" + partnerDomain}
	return lms.Config{
		Identity: "sip:lms@mc.example.org",
		Domain:   "mc.example.org",
		Listen:   []sip.Address{overUDP: {Transport: sip.UDP, Host: "127.0.0.1"}, overTCP: {Transport: sip.TCP, Host: "127.0.0.1"}},
		Data:     data,
		HTTP:     "127.0.0.1:0",
		Trace:    true,
		Trusted:  []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")},
		Users:    []lms.User{{Identity: cleo, SharesWith: []lms.Pattern{lms.Pattern(chief)}}},
		Policy: []lms.Rule{
			{Who: []lms.Pattern{lms.Pattern(desk), lms.Pattern(chief)}, May: []lms.Action{"request", "subscribe", "configure", "history"}, Targets: everyone},
			{Who: []lms.Pattern{lms.Pattern(chief)}, May: []lms.Action{"cancel-others"}, Targets: everyone},
		},
		RequestTimeout: 5 * time.Second,
	}
}

func (s *stage) close() error {
	s.stop()
	s.running.Wait()
	for _, client := range s.clients {
		client.Close()
	}
	var err error
	if s.server != nil {
		err = s.server.Close()
	}
	if s.partner != nil {
		err = errors.Join(err, s.partner.Close())
	}
	if s.mcServer != nil {
		err = errors.Join(err, s.mcServer.Close())
	}
	return errors.Join(err, os.RemoveAll(s.folder))
}

func (s *stage) say(text string) { _, _ = fmt.Fprintln(s.out, text) }

func (s *stage) tell(text string) { s.say("   " + view.Plain(text)) }

// table starts a table with its own heading.
func (s *stage) table() *view.Printer { return &view.Printer{Out: s.out, Indent: "   "} }

func (s *stage) client(ctx context.Context, config lmc.Config, transport int) (*lmc.Client, error) {
	config.Server = cmp.Or(config.Server, s.server.Addresses()[transport])
	config.MCServer, config.Tap, config.Log = s.mcServer.Addresses()[transport], s.config.Tap, s.log
	client, err := lmc.New(ctx, config)
	if err == nil {
		s.clients = append(s.clients, client)
	}
	return client, err
}

func users(ids ...sip.Identity) (targets xmlschema.Targets) {
	for _, id := range ids {
		targets.Users = append(targets.Users, xmlschema.TargetUser{ID: xmlschema.URI(id)})
	}
	return targets
}

// watch starts the desk's subscription, once the one before has ended.
func (s *stage) watch(targets xmlschema.Targets) {
	notified, ended := make(chan *xmlschema.Notification, 1024), make(chan error, 1)
	s.notified, s.watchEnd = notified, ended
	s.running.Go(func() { ended <- s.desk.Watch(s.ctx, lmc.Watch{Targets: targets, OnNotification: offer(notified)}) })
}

// await passes the desk's notifications to see, until it says that it has seen enough.
func (s *stage) await(ctx context.Context, what string, see func(*xmlschema.Notification) (enough bool)) error {
	for {
		select {
		case n := <-s.notified:
			if see(n) {
				return nil
			}
		case err := <-s.watchEnd:
			return errors.Join(fmt.Errorf("the subscription ended before %s", what), err)
		case <-ctx.Done():
			return fmt.Errorf("waiting for %s: %w", what, ctx.Err())
		}
	}
}

// awaitReports prints the next so many reports that are wanted.
func (s *stage) awaitReports(ctx context.Context, what string, count int, wanted func(*xmlschema.Report) bool) error {
	table := s.table()
	return s.await(ctx, what, func(n *xmlschema.Notification) bool {
		for _, status := range n.Statuses {
			table.Status(status)
		}
		for _, report := range n.Reports {
			if count > 0 && wanted(report) {
				table.Location(view.LocationOf(report, ""))
				count--
			}
		}
		return count == 0
	})
}
