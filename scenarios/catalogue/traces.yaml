# docs/catalogues.md describes the fields.
- name: kosarak
  summary: Clicks on a news portal
  files: [kosarak.dat]
  urls:
    - https://fimi.uantwerpen.be/data/kosarak.dat
    - http://fimi.uantwerpen.be/data/kosarak.dat
  sha256: b7855ba155567d52390aa2a9eb09bb91ca27b5c737d358010501038f42d13dcf
  requests: 8019015
  distinct: 41270
  part: kosarak-prefix
  credit: Clicks on a Hungarian news portal, from the FIMI repository.
- name: kosarak-prefix
  summary: The first tenth of kosarak
  files: [kosarak-prefix-100000-lines.dat, kosarak-prefix.dat, kosarak.dat, kosarak.txt]
  urls:
    - https://raw.githubusercontent.com/preetham-reddyy/DCPM/530902da9ad92b0dbd0c960087c0deab4dcf8bdd/dataset/kosarak.txt
  sha256: 5daa2c7878d6523c2b6d329c5c263ebdc3f28f8541cfe6be74c2e7e656e5bd95
  other_sha256:
    - 8ba47dc04a26ab88f5ad87121c3266d5c8ff89533f99b2b2967238521900c075 # DCPM: commas
  text_sha256: 5daa2c7878d6523c2b6d329c5c263ebdc3f28f8541cfe6be74c2e7e656e5bd95
  requests: 801947
  distinct: 23496
  credit: Clicks on a Hungarian news portal, from the FIMI repository.
  note: kosarak-prefix is only the first 100,000 of Kosarak's 990,002 lines; its results are not those of the whole trace
- name: retail
  summary: Market baskets
  files: [retail.dat]
  urls:
    - https://raw.githubusercontent.com/kayikunmi/AAFI/f6a5f6881f2a22bafe5e874549e474e6243c7a29/datasets/retail.dat.gz
    - https://raw.githubusercontent.com/Montasir-Rahman/dominant_tree_algo/0a24d62cf7e166a824b2501cc89986d7d770f194/retail.dat
    - https://fimi.uantwerpen.be/data/retail.dat
    - http://fimi.uantwerpen.be/data/retail.dat
  sha256: d967431ba522e32f0fbb243f2ee113ecd4cb374cb0234c1b0858dae1d499a055
  text_sha256: 8eebf67a21e008e2c6a0ebe0d8ca44bb7abfd6b22386112ea0a92b4a47067092
  requests: 908576
  distinct: 16470
  credit: Retail market baskets, donated to the FIMI repository by Tom Brijs, who asks to be acknowledged and sent a copy of work that uses them.
- name: q148
  summary: Values from KDD Cup 2000
  files: [q148.dat, q148.txt]
  requests: 234954
  distinct: 11824
  credit: Derived from the KDD Cup 2000 data, by courtesy of Blue Martini.
- name: nasa
  summary: Magnetic field readings of Voyager 2
  files: [nasa.dat, nasa.txt]
  requests: 284170
  distinct: 2116
  credit: Derived from Voyager 2 magnetometer data, by courtesy of NASA and Norman F. Ness.
- name: t10i4d100k
  summary: Synthetic baskets
  files: [T10I4D100K.dat]
  urls:
    - https://raw.githubusercontent.com/Montasir-Rahman/dominant_tree_algo/0a24d62cf7e166a824b2501cc89986d7d770f194/T10I4D100K.dat
    - https://raw.githubusercontent.com/preetham-reddyy/DCPM/530902da9ad92b0dbd0c960087c0deab4dcf8bdd/dataset/synthetic.txt
    - https://fimi.uantwerpen.be/data/T10I4D100K.dat
    - http://fimi.uantwerpen.be/data/T10I4D100K.dat
  sha256: 263802eed09565905d924e1bc5bf631a300297e9aabf2161e7540e994e7d756d
  other_sha256:
    - 67b5305ff9c0e9d4e816f221d905a7f6a303b192b40925b08faa90256cfab46c # DCPM: commas
    - 464d7b87aa7fdc0dc432ddad0493515569b2968b0f229ce39399c454a8c62e0c # FIMI: a space and LF for each CRLF
  text_sha256: 9efa76cece5dc2b677970dc41ced21830b8d12c4525646cbc4947abb03ce517d
  requests: 1010228
  distinct: 870
  credit: Made with the generator of the IBM Almaden Quest research group, for the FIMI repository.
- name: t40i10d100k
  summary: Larger synthetic baskets
  files: [T40I10D100K.dat]
  urls:
    - https://fimi.uantwerpen.be/data/T40I10D100K.dat
    - http://fimi.uantwerpen.be/data/T40I10D100K.dat
  requests: 3960507
  distinct: 942
  credit: Made with the generator of the IBM Almaden Quest research group, for the FIMI repository.
- name: chess
  summary: Chess endgames
  files: [chess.dat]
  urls:
    - https://raw.githubusercontent.com/kayikunmi/AAFI/f6a5f6881f2a22bafe5e874549e474e6243c7a29/datasets/chess.dat.gz
    - https://raw.githubusercontent.com/Montasir-Rahman/dominant_tree_algo/0a24d62cf7e166a824b2501cc89986d7d770f194/chess.dat
    - https://fimi.uantwerpen.be/data/chess.dat
    - http://fimi.uantwerpen.be/data/chess.dat
  sha256: a12ea887df58a396709430af5bf0a9a32d1f6eba8e7c13dd41f28b98572c5db2
  text_sha256: 341d0ff8676e053dd3b417d61f84c732736154f987ce56975a099b07460957f5
  requests: 118252
  distinct: 75
  credit: Prepared by Roberto Bayardo from UCI data, for the FIMI repository.
- name: connect
  summary: Connect-4 positions
  files: [connect.dat]
  urls:
    - https://raw.githubusercontent.com/kayikunmi/AAFI/f6a5f6881f2a22bafe5e874549e474e6243c7a29/datasets/connect.dat.gz
    - https://raw.githubusercontent.com/Montasir-Rahman/dominant_tree_algo/0a24d62cf7e166a824b2501cc89986d7d770f194/connect.dat
    - https://fimi.uantwerpen.be/data/connect.dat
    - http://fimi.uantwerpen.be/data/connect.dat
  sha256: 4af29e7a6e3dc9da6698ddd6440d619a76450623ee2166c011e317c58291fd8a
  text_sha256: 650a92d7803c465fb08fc0e58de087ceab84cd5f0de4c6816b523774dcd6a2c9
  requests: 2904951
  distinct: 129
  credit: Prepared by Roberto Bayardo from UCI data, for the FIMI repository.
- name: mushroom
  summary: Traits of mushrooms
  files: [mushroom.dat]
  urls:
    - https://raw.githubusercontent.com/kayikunmi/AAFI/f6a5f6881f2a22bafe5e874549e474e6243c7a29/datasets/mushroom.dat.gz
    - https://raw.githubusercontent.com/Montasir-Rahman/dominant_tree_algo/0a24d62cf7e166a824b2501cc89986d7d770f194/mushroom.dat
    - https://raw.githubusercontent.com/preetham-reddyy/DCPM/530902da9ad92b0dbd0c960087c0deab4dcf8bdd/dataset/mushroom.txt
    - https://fimi.uantwerpen.be/data/mushroom.dat
    - http://fimi.uantwerpen.be/data/mushroom.dat
  sha256: 6cf94bc482712c3936f0b40c921381ab2b776c3d9941880fecac4d83ca5cbeb5
  other_sha256:
    - b0250111216b86e1365ff8865a598b00a498ec1ce38bbdb0c4b895aa7b9bccfb # DCPM: commas
  text_sha256: 06206c73983251a9488414c4379a030e836bbeb6fe9eff1b5624a0193a811640
  requests: 186852
  distinct: 119
  credit: Prepared by Roberto Bayardo from UCI data, for the FIMI repository.
- name: pumsb
  summary: Census records
  files: [pumsb.dat]
  urls:
    - https://fimi.uantwerpen.be/data/pumsb.dat
    - http://fimi.uantwerpen.be/data/pumsb.dat
  requests: 3629404
  distinct: 2113
  credit: Prepared by Roberto Bayardo from PUMSB, for the FIMI repository.
- name: pumsb-star
  summary: Census records without the commonest items
  files: [pumsb_star.dat]
  urls:
    - https://fimi.uantwerpen.be/data/pumsb_star.dat
    - http://fimi.uantwerpen.be/data/pumsb_star.dat
  requests: 2475947
  distinct: 2088
  credit: Prepared by Roberto Bayardo from PUMSB, for the FIMI repository.
- name: accidents
  summary: Traffic accidents
  files: [accidents.dat]
  urls:
    - https://fimi.uantwerpen.be/data/accidents.dat
    - http://fimi.uantwerpen.be/data/accidents.dat
  requests: 11500870
  distinct: 468
  credit: Anonymised traffic accident data, donated to the FIMI repository by Karolien Geurts.
