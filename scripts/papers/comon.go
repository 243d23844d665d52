package main

func comon() study {
	return study{name: "comon", title: "CoMon"}
}
