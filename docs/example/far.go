package main

import (
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

func init() {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{
			Name: "far", Summary: "keep a copy only of Data that has come far",
			Params: []param.Spec{param.Int("hops", 2, 1, 100, "links that the Data must have crossed")},
		},
		Prepare: func(s scheme.Setting) (scheme.Maker, error) {
			hops := s.Params.Int("hops")
			return func(*scheme.Router) scheme.Scheme { return far{hops} }, nil
		},
	})
}

type far struct{ hops int }

func (f far) Admit(d *scheme.Delivery) bool { return d.Hops >= f.hops }
