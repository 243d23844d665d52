module mylab

go 1.26

require ndnlab v0.0.0

replace ndnlab => ../..
