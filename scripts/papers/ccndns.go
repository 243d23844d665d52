package main

func ccndns() study {
	return study{name: "ccndns", title: "CCndn and CCndnS"}
}
