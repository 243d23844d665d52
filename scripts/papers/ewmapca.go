package main

func ewmaPCA() study {
	return study{name: "ewma-pca", title: "EWMA-PCA sizing"}
}
