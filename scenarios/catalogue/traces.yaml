# sha256 is of the uncompressed file.
- name: retail
  file: retail.dat
  sha256: d967431ba522e32f0fbb243f2ee113ecd4cb374cb0234c1b0858dae1d499a055
  source: http://fimi.uantwerpen.be/data/
  credit: Retail market baskets, donated to the FIMI repository by Tom Brijs, who asks to be acknowledged and sent a copy of work that uses them.
