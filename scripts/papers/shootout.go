package main

func shootout() study {
	return study{name: "shootout", title: "The shootout"}
}
