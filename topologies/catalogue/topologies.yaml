# docs/catalogues.md describes the fields.
- name: geant
  summary: GEANT, 22 routers
  files: [geant.ned]
  urls:
    - https://raw.githubusercontent.com/TeamRossi/ccnSim-0.4/d2f7de3b38a773ad74d83487ea50d069f60acf80/networks/geant.ned
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/geant.ned
  sha256: 70ae5f8579e244473c23bd69dc911b7ea7830919203dc4f821a9809994462452
  text_sha256: 1aa621e168c2c01242d7ec3954ec62f6155d5bea1f8f112e2e898683c4d00887
  credit: From ccnSim 0.4 (TeamRossi/ccnSim-0.4), GPL-3.0.
- name: tiger
  summary: Tiger, 22 routers
  files: [tiger.ned]
  urls:
    - https://raw.githubusercontent.com/TeamRossi/ccnSim-0.4/d2f7de3b38a773ad74d83487ea50d069f60acf80/networks/tiger.ned
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/tiger.ned
  sha256: 814b6bba14a46c2c9c387864dd33ebec578ed3eb73ca55bbc7884b01f82d0044
  text_sha256: 2585e6651e1830e5305e830a5ff3a5804381e98d43b69cb48506875e63113242
  credit: From ccnSim 0.4 (TeamRossi/ccnSim-0.4), GPL-3.0.
- name: dtelecom
  summary: Deutsche Telekom, 68 routers
  files: [dtelecom.ned]
  urls:
    - https://raw.githubusercontent.com/TeamRossi/ccnSim-0.4/d2f7de3b38a773ad74d83487ea50d069f60acf80/networks/dtelecom.ned
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/dtelecom.ned
  sha256: be8b80d37dae36545626096caedc7555c758865fd21f6ab78b15d2f4997283d3
  text_sha256: 79a81601f6e6c7825386ba833bdc95a14ef23d63b5587bf947826855ea167598
  credit: From ccnSim 0.4 (TeamRossi/ccnSim-0.4), GPL-3.0.
- name: level3
  summary: Level 3, 46 routers
  files: [level3.ned]
  urls:
    - https://raw.githubusercontent.com/TeamRossi/ccnSim-0.4/d2f7de3b38a773ad74d83487ea50d069f60acf80/networks/level3.ned
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/level3.ned
  sha256: d417282236da28c9cf0e089b6d6a984c24680f10828a2cd098f827bf22106fee
  text_sha256: 1e9d600e32731bfeed08f06786d31169ed47588b5e96058abc418676095cebf2
  credit: From ccnSim 0.4 (TeamRossi/ccnSim-0.4), GPL-3.0.
- name: ndn-testbed
  summary: The NDN testbed, 17 routers
  files: [ndntestbed.ned]
  urls:
    - https://raw.githubusercontent.com/TeamRossi/ccnSim-0.4/d2f7de3b38a773ad74d83487ea50d069f60acf80/networks/ndntestbed.ned
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/ndntestbed.ned
  sha256: 6c22e11793f7a8f6cab477fa542107886084137a42cc02a83a468969ca4d6f38
  text_sha256: 5bbddf55272a89300510d1505045911c9b8cd23e41ac4a36da423e82d39a67d8
  credit: From ccnSim 0.4 (TeamRossi/ccnSim-0.4), GPL-3.0.
- name: exodus
  summary: Exodus (AS 3967) with latencies, 79 routers
  files: [3967.latencies.intra, latencies.intra]
  urls:
    - https://raw.githubusercontent.com/icarus-sim/icarus/49af6eaa4decc1bf98d1185e667041c8aa4c8805/resources/topologies/rocketfuel-latency/3967/latencies.intra
  sha256: 3887faf4b71d1049d453cf4b29d598312d117a9a1eb86a8d7c913d59af6bb386
  text_sha256: 3887faf4b71d1049d453cf4b29d598312d117a9a1eb86a8d7c913d59af6bb386
  credit: Rocketfuel ISP maps, University of Washington, as shipped with Icarus (GPL-2.0-or-later).
- name: ccnsim-abilene
  summary: Abilene as in ccnSim, 11 routers
  files: [abilene.ned]
  urls:
    - https://raw.githubusercontent.com/TeamRossi/ccnSim-0.4/d2f7de3b38a773ad74d83487ea50d069f60acf80/networks/abilene.ned
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/abilene.ned
  sha256: 3ed975351c170af136b661c45dc9a38699ff42b88e31b6afa6a5759954378f1c
  text_sha256: 96b44758bf717107b3065d64bffba8710b460acde256d9bc3295604ea9f0fd48
  credit: From ccnSim 0.4 (TeamRossi/ccnSim-0.4), GPL-3.0.
- name: ccnsim-tree
  summary: A binary tree, 127 routers
  files: [tree_126.ned]
  urls:
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/tree_126.ned
  sha256: 59190592513640e8a64622a476d9f62ed1fbd9e43934feb746dc9484aa3ef835
  text_sha256: 6b25e7e9ab8da4460feb4a8dc3aeb5a87b15bcb6ed2552ecb7c2f34003dae323
  credit: From a fork of ccnSim 0.3 (arcleife/ccnsim-0.3-pcp); ccnSim is GPL-3.0.
- name: ccnsim-grid100
  summary: A 10 by 10 grid, 100 routers
  files: [grid100.ned]
  urls:
    - https://raw.githubusercontent.com/TeamRossi/ccnSim-0.4/d2f7de3b38a773ad74d83487ea50d069f60acf80/networks/grid100.ned
    - https://raw.githubusercontent.com/arcleife/ccnsim-0.3-pcp/edec5ecfb53a17185ffb53be34a7700a2d37dc86/networks/grid100.ned
  sha256: 624af0bc4e3a2035d996ebed1fde7a46f1ccfa1761a4939219a3f8aefc757ebf
  text_sha256: 706b84f2c2e3a6c2ece18e7304a23187373c13a47fb827c965ee5d91741488ac
  credit: From ccnSim 0.4 (TeamRossi/ccnSim-0.4), GPL-3.0.
