package xmlschema

import "strings"

// Document is the XML body of one information flow. The pointer types of this package implement it.
type Document interface {
	// MediaType is the Content-Type under which the document travels.
	MediaType() MediaType
	// validate checks the rules that hold on every hop.
	validate() error
	write(w *writer)
}

// Reading is a document with all that was found in reading it.
type Reading struct {
	Document Document
	// Deviations are what a strict reader refuses.
	Deviations []Deviation
	// Notes are oddities that a strict reader takes, mostly because they stand where the schema allows anything.
	Notes []Deviation
	// Ignored repeats those of the two lists for which a value or an element is missing from Document.
	Ignored []Deviation
}

// Parse reads a document of any kind, chosen by its root element. The media type may be empty. It names the service
// of a document that has no namespace, and is a deviation if it is not the root's.
func Parse(mediaType MediaType, body []byte) (Document, []Deviation, error) {
	reading, err := Read(mediaType, body)
	return reading.Document, reading.Deviations, err
}

// Read is Parse with every finding. After an error the reading has no document.
func Read(mediaType MediaType, body []byte) (Reading, error) {
	s := scanners.Get().(*scanner)
	defer s.release()
	if root := (node{s.scan(body), &s.reader}); root.present() {
		if reading, err := readRoot(mediaType, root); !root.reader.needsTree {
			return reading, err
		}
	}
	return readByTree(mediaType, body)
}

func readByTree(mediaType MediaType, body []byte) (Reading, error) {
	text, err := toUTF8(body)
	if err != nil {
		return Reading{}, err
	}
	root, err := readTree(text, maxDepth)
	if err != nil {
		return Reading{}, err
	}
	if fault := declarationFault(body); fault != "" {
		root.deviate(fault)
	}
	return readRoot(mediaType, root)
}

// maxOccurrencesToRespell bounds the work that a document full of unknown elements can cause.
const maxOccurrencesToRespell = 4 * maxOccurrences

// readRoot tries other spellings only in a document with unknown elements, so that a plain report does not pay for them.
func readRoot(mediaType MediaType, root node) (Reading, error) {
	r := root.reader
	r.service, _ = serviceIn(string(mediaType))
	before := *r
	doc := readDocument(root)
	if r.unknown && !r.needsTree && r.occurrences <= maxOccurrencesToRespell {
		*r = before
		r.anySpelling = true
		root.element.forgetUse()
		doc = readDocument(root)
	}
	err := r.err
	if err == nil {
		err = doc.validate()
	}
	if err != nil {
		return Reading{nil, r.deviations, r.notes, r.ignored}, err
	}
	if mediaType != "" && !strings.EqualFold(string(mediaType), string(doc.MediaType())) {
		root.deviate("the media type should be " + string(doc.MediaType()))
	}
	return Reading{doc, r.deviations, r.notes, r.ignored}, nil
}

var rootReaders = map[string]func(node) Document{
	"location-info":                    readLocationInfo,
	"mcpttinfo":                        readInfo,
	"mcdatainfo":                       readInfo,
	"mcvideoinfo":                      readInfo,
	"resource-lists":                   readResourceLists,
	"presence":                         readPresence,
	"filter-set":                       readFilter,
	"poc-settings":                     readSettings,
	"subscription":                     readSubscription,
	"notification":                     readNotification,
	"cancel-subscription":              readCancelSubscription,
	"cancel-subscription-response":     readCancelSubscriptionResponse,
	"reporting-trigger":                readReportingTrigger,
	"trigger-override":                 readTriggerOverride,
	"history-status-request":           readHistoryStatusRequest,
	"history-status":                   readHistoryStatus,
	"history-request":                  readHistoryRequest,
	"history-report":                   readHistoryReport,
	"history-cancel":                   readHistoryCancel,
	"history-cancel-response":          readHistoryCancelResponse,
	"temporary-configuration":          readTemporaryConfiguration,
	"temporary-configuration-response": readTemporaryConfigurationResponse,
	"outcome":                          readOutcome,
}

// rootReader returns the name that a root element should have, and its reader, which is nil for an unknown one.
func rootReader(spelled string) (string, func(node) Document) {
	if read, ok := rootReaders[spelled]; ok {
		return spelled, read
	}
	for name, read := range rootReaders {
		if sameLetters(spelled, name) {
			return name, read
		}
	}
	return "", nil
}

func readDocument(root node) Document {
	name, read := rootReader(root.name())
	if read == nil {
		root.fail("unknown root element")
		return nil
	}
	root.expectName(name)
	if want := namespaceOf(name, root.service()); root.namespace() == "" {
		root.deviate(noNamespace)
	} else if root.namespace() != want {
		root.deviate("the namespace should be " + want)
	}
	return read(root)
}

// Marshal writes a document for the latest release, or says which rule it breaks.
func Marshal(doc Document) ([]byte, error) { return Release18.Marshal(doc) }

// profile gives the documents of the project's own namespace their media type.
type profile struct{}

// MediaType returns MediaTypeProfile.
func (profile) MediaType() MediaType { return MediaTypeProfile }
