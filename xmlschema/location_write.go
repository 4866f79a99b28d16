package xmlschema

import "fmt"

// locationWriter writes one set, putting each encrypted value where its clear form would stand.
type locationWriter struct {
	*writer
	*Location
}

func (l *Location) write(w *writer) {
	set := locationWriter{w, l}
	// The standard has room for one SAI, and stage 2 asks for several.
	firstSAI, moreSAIs := "", l.MBMSSAIs
	if len(moreSAIs) > 0 && l.countEncrypted("MbmsSaId") == 0 {
		firstSAI, moreSAIs = decimal(moreSAIs[0]), moreSAIs[1:]
	}
	w.element("CurrentLocation", func() {
		set.writeLTE(firstSAI)
		if l.HasPosition() {
			w.element("CurrentCoordinate", set.writeCoordinate)
		}
		for _, sai := range moreSAIs {
			w.own("mbms-sai", func() { w.text(decimal(sai)) })
		}
		if l.TimeOfReceipt {
			w.own("time-of-receipt", nothing)
		}
		w.anyExt(set.writeExtensions)
	})
}

func (w locationWriter) value(name, wrapper string, texts ...string) {
	for _, text := range texts {
		w.wrapped(name, wrapper, text)
	}
	w.encrypted(name)
}

// nestedValue is for the NR values, whose wrapper stands in an anyExt of its own.
func (w locationWriter) nestedValue(name, wrapper string, texts ...string) {
	for _, text := range texts {
		if text != "" {
			w.element(name, func() {
				w.attr("type", "Normal")
				w.anyExt(func() { w.wrapper(wrapper, text) })
			})
		}
	}
	w.encrypted(name)
}

func (w locationWriter) encrypted(name string) {
	for _, e := range w.Encrypted {
		if e.Element == name {
			e.write(w.writer)
		}
	}
}

func (w locationWriter) writeLTE(sai string) {
	w.value("CurrentServingEcgi", "Ecgi", string(w.ServingECGI))
	w.value("NeighbouringEcgi", "Ecgi", asStrings(w.NeighbouringECGIs)...)
	w.value("MbmsSaId", "SaId", sai)
	w.value("MbsfnArea", "MbsfnAreaId", optionalDecimal(w.MBSFNArea))
}

func (w locationWriter) writeCoordinate() {
	if w.Point != nil {
		w.Point.write(w.writer)
	}
	w.encrypted("longitude")
	w.encrypted("latitude")
	w.anyExt(w.writeAltitudeAndAccuracy)
}

func (w locationWriter) writeAltitudeAndAccuracy() {
	w.value("altitude", "twobytes", optionalDecimal(w.Altitude))
	w.value("horizontalaccuracy", "onebyteunsignedhalfrange", optionalDecimal(w.HorizontalAccuracy))
	w.value("verticalaccuracy", "onebyteunsignedhalfrange", optionalDecimal(w.VerticalAccuracy))
}

func (w locationWriter) writeExtensions() {
	w.leaf("locTimestamp", timestamp(w.Time))
	w.leaf("FunctionalAlias", string(w.Alias))
	if !w.HasPosition() {
		w.writeAltitudeAndAccuracy()
	}
	if w.release == Release17 {
		return
	}
	w.leaf("InterRatType", string(w.InterRAT))
	w.nestedValue("CurrentServingNcgi", "Ncgi", string(w.ServingNCGI))
	w.nestedValue("CL_NeighbouringNcgi", "Ncgi", asStrings(w.NeighbouringNCGIs)...)
	w.nestedValue("CL_5GMbsfsaArea", "NR5GMbsfsaAreaId", string(w.MBSArea))
	velocity := ""
	if w.Velocity != nil {
		velocity = fmt.Sprintf("%X", w.Velocity[:])
	}
	w.value("CL_BearingAndSpeed", "BearingAndSpeed", velocity)
}

func (p Point) write(w *writer) {
	w.wrapped("longitude", "threebytes", decimal(p.Longitude))
	w.wrapped("latitude", "threebytes", decimal(p.Latitude))
}

func asStrings[T ~string](list []T) []string {
	texts := make([]string, len(list))
	for i, item := range list {
		texts[i] = string(item)
	}
	return texts
}
