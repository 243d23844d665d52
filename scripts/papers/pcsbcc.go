package main

func pcsbcc() study {
	return study{name: "pcsbcc", title: "PCSBCC"}
}
