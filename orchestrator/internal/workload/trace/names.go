package trace

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
)

// The usual names of columns, likeliest first, as plainName gives them.
var (
	keyNames = []string{
		"key", "objid", "objectid", "object", "obj", "contentid", "content", "itemid", "item", "url", "uri", "requesturi", "requesturl",
		"csuristem", "path", "lbn", "lba", "cachekey", "anonymizedkey", "hashedpath", "fileid", "filename", "file", "videoid", "movieid",
		"page", "resource", "csuripath", "csuri", "csurl", "curi", "contentname", "objectname", "productid", "bookid", "songid", "trackid",
		// Wikimedia's CDN sets.
		"hashedpathquery", "hashedhostpathquery", "hashedhostandpath", "hashedhostpath",
	}
	// vagueKeyNames may as well number the rows or name the clients.
	vagueKeyNames = []string{"name", "id"}
	timeNames     = []string{
		"timestamp", "time", "ts", "datetime", "clocktime", "requesttime", "arrivaltime", "unixtime", "relativeunix", "epoch", "date", "t",
		"unixtimestamp", "eventtime",
	}
	sizeNames   = []string{"size", "objsize", "objectsize", "bytes", "sizebytes", "contentlength", "responsesize", "length", "scbytes"}
	clientNames = []string{"client", "clientid", "clientip", "user", "userid", "consumer", "remoteaddr", "remotehost", "srcip", "ip"}
	routerNames = []string{
		"router", "routerid", "routername", "edgerouter", "accessrouter", "ingressrouter", "sourcerouter", "srcrouter", "ingressnode",
	}
)

// plainName drops case, spaces and punctuation.
func plainName(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

// splitUnit reads a header such as "Time (ms)" or "timestamp_us".
func splitUnit(header string) (name, unit string) {
	spelled := map[string]string{"s": "s", "sec": "s", "seconds": "s", "ms": "ms", "msec": "ms", "millis": "ms",
		"us": "us", "µs": "us", "usec": "us", "micros": "us", "ns": "ns", "nanos": "ns", "utc": ""}
	name = plainName(header)
	for _, known := range timeNames {
		if rest, ok := strings.CutPrefix(name, known); ok && len(known) > 1 {
			if unit, ok := spelled[rest]; ok {
				return known, unit
			}
		}
	}
	return name, ""
}

func isKeyHeader(cell []byte) bool {
	name := plainName(string(cell))
	return !bytes.ContainsAny(cell, "/.") && (slices.Contains(keyNames, name) || slices.Contains(vagueKeyNames, name))
}

func isKnownHeader(cell []byte) bool {
	name, _ := splitUnit(string(cell))
	others := slices.Concat(timeNames, sizeNames, clientNames, routerNames)
	return isKeyHeader(cell) || !bytes.ContainsAny(cell, "/.") && slices.Contains(others, name)
}
