// Package xmlschema has one type for each information flow of TS 23.280 clause 10.9, and its XML form.
//
// Where TS 24.379 defines a body, that body is used. The other flows use the namespace urn:x-mcxloc:1, whose schema
// is mcxloc.xsd in this folder. [Parse] reads the dialects of real peers and names each deviation. [Marshal] writes
// one strict form. The package does no I/O.
package xmlschema
