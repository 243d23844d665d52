package scheme

import "ndnlab/router-image/param"

func init() {
	Registry.Add(Definition{
		About:   param.About{Name: "lce", Summary: "leave a copy at every router on the way back"},
		Mixing:  Local,
		Prepare: Simple(func(*Router) Scheme { return always(true) }),
	})
	Registry.Add(Definition{
		About:   param.About{Name: "none", Summary: "cache nothing"},
		Mixing:  Local,
		Prepare: Simple(func(*Router) Scheme { return always(false) }),
	})
}

type always bool

func (a always) Admit(*Delivery) bool { return bool(a) }
