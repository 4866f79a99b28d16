// Package track supplies the reporting client with positions: from a GPX, NMEA 0183 or CSV file, from a live
// receiver, from gpsd, or from a fixed point.
//
// [ReadFile] turns a file into points and [Replay] plays them. [Fixed], [NMEA] and [GPSD] are the other sources.
// A point without a fix has no [Position]; it never has 0,0. docs/tracks.md describes the formats.
package track
