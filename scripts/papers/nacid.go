package main

func nacid() study {
	return study{name: "nacid", title: "NACID"}
}
