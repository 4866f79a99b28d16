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

// Parse reads a document of any kind, chosen by its root element. The media type may be empty. It names the service
// of a document that has no namespace, and is a deviation if it is not the root's.
func Parse(mediaType MediaType, body []byte) (Document, []Deviation, error) {
	s := scanners.Get().(*scanner)
	defer s.release()
	if root := (node{s.scan(body), &s.reader}); root.present() {
		if doc, deviations, err := parseRoot(mediaType, root); !root.reader.needsTree {
			return doc, deviations, err
		}
	}
	return parseTree(mediaType, body)
}

func parseTree(mediaType MediaType, body []byte) (Document, []Deviation, error) {
	text, err := toUTF8(body)
	if err != nil {
		return nil, nil, err
	}
	root, err := readTree(text, maxDepth)
	if err != nil {
		return nil, nil, err
	}
	if fault := declarationFault(body); fault != "" {
		root.deviate(fault)
	}
	return parseRoot(mediaType, root)
}

func parseRoot(mediaType MediaType, root node) (Document, []Deviation, error) {
	root.reader.service, _ = serviceIn(string(mediaType))
	doc := readDocument(root)
	if err := root.reader.err; err != nil {
		return nil, root.reader.deviations, err
	}
	if err := doc.validate(); err != nil {
		return nil, root.reader.deviations, err
	}
	if mediaType != "" && !strings.EqualFold(string(mediaType), string(doc.MediaType())) {
		root.deviate("the media type should be " + string(doc.MediaType()))
	}
	return doc, root.reader.deviations, nil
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

func readDocument(root node) Document {
	name := strings.ToLower(root.name())
	read, ok := rootReaders[name]
	if !ok {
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
