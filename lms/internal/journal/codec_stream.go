package journal

// AppendRecords encodes records for a stream. What several calls append is read by one of [DecodeRecords].
func AppendRecords(out []byte, records []*Record) (_ []byte, err error) {
	e := encoder(out)
	for _, record := range records {
		if e.nested(1, func() { e, err = appendRecord(e, record) }); err != nil {
			return out, err
		}
	}
	return e, nil
}

// DecodeRecords returns records that have no place in the log yet.
func DecodeRecords(data []byte) (records []*Record, err error) {
	for d := (decoder{data: data, err: &err}); d.next(); {
		if d.field != 1 {
			continue
		}
		record, err := decodeRecord(0, d.bytes)
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, err
}
