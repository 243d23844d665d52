package scheme

import "ndnlab/router-image/param"

func init() {
	Registry.Add(Definition{
		About:   param.About{Name: "lce", Summary: "leave a copy at every router on the way back"},
		Prepare: Simple(func(*Router) Scheme { return always(true) }),
	})
	Registry.Add(Definition{
		About:   param.About{Name: "none", Summary: "cache nothing"},
		Prepare: Simple(func(*Router) Scheme { return always(false) }),
	})
}

type always bool

func (a always) Admit(*Delivery) bool { return bool(a) }
