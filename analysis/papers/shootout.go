package main

func shootoutScenarios() []string { return nil } // TRANSITIONAL

func (p pages) addShootout(*results) {}
