package ndn

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"ndnlab/router-image/internal/tlv"
)

var (
	anyComponent = rapid.OneOf(
		rapid.Map(rapid.Uint64(), Segment),
		rapid.Map(rapid.StringMatching(`[.a/=% é]{0,5}|x{250,256}`), Generic),
		rapid.Custom(func(t *rapid.T) Component {
			typ := rapid.SampledFrom([]int{8, 32, 50, 54, 253, 65535}).Draw(t, "type")
			return Component(tlv.AppendElement(nil, typ, rapid.SliceOfN(rapid.Byte(), 0, 9).Draw(t, "value")))
		}),
	)
	anyName = rapid.Map(rapid.SliceOfN(anyComponent, 0, 4), func(c []Component) Name { return NewName(c...) })
)

func TestNameFormsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		components := rapid.SliceOfN(anyComponent, 0, 5).Draw(t, "components")
		name, last := NewName(components...), anyComponent.Draw(t, "last")
		if got := slices.Collect(name.Components()); !slices.Equal(got, components) || name.IsEmpty() != (got == nil) {
			t.Fatalf("components %q, want %q", got, components)
		}
		if got, err := ParseName(name.String()); err != nil || got != name {
			t.Fatalf("%v parses as %v, %v", name, got, err)
		}
		if got, err := NameFromWire([]byte(name.Wire())); err != nil || got != name {
			t.Fatalf("%v comes from its wire as %v, %v", name, got, err)
		}
		if child := name.Append(last); child.Parent() != name || child.Last() != last || !child.HasPrefix(name) {
			t.Fatalf("%v has parent %v and ends in %q", child, child.Parent(), child.Last())
		}
	})
}

func TestParseName(t *testing.T) {
	for uri, wire := range map[string]string{
		"/": "", "ndn:/a/": "\x08\x01a", "/8=a": "\x08\x01a", "/a+b%2f": "\x08\x04a+b/",
		"/...": "\x08\x00", "/....": "\x08\x01.", "/seg=256": "\x32\x02\x01\x00",
	} {
		if got, err := ParseName(uri); err != nil || got.Wire() != wire {
			t.Errorf("%s: got %q, %v, want %q", uri, got.Wire(), err, wire)
		}
	}
	for _, uri := range []string{
		"", "a", "//", "/a//b", "/..", "/%", "/%zz", "/x=1", "/0=a", "/65536=a", "/seg=-1", "/seg=",
		"/sha256digest=ab", "/1=a", "/" + strings.Repeat("a", MaxPacketSize),
	} {
		if got, err := ParseName(uri); err == nil {
			t.Errorf("%.40q was read as %v", uri, got)
		}
	}
}

func TestComponentKinds(t *testing.T) {
	if n, ok := Segment(70000).Segment(); !ok || n != 70000 {
		t.Errorf("segment %d, %v", n, ok)
	}
	for _, c := range []Component{"", "\x32", Generic("\x01"), Generic(strings.Repeat("x", 32))} {
		if _, ok := c.Segment(); ok || c.IsImplicitDigest() {
			t.Errorf("%q passes for a segment or a digest", c)
		}
	}
	if !new(Data).ImplicitDigest().IsImplicitDigest() {
		t.Error("an implicit digest is not recognised")
	}
	if root := (Name{}); root.Parent() != root || root.Last() != "" {
		t.Error("the empty name has a parent or a component")
	}
}
