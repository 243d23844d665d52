# Abilene, the backbone of Internet2 until 2007.
version: 1
routers:
  - {name: r1, label: New York}
  - {name: r2, label: Chicago}
  - {name: r3, label: Washington DC}
  - {name: r4, label: Seattle}
  - {name: r5, label: Sunnyvale}
  - {name: r6, label: Los Angeles}
  - {name: r7, label: Denver}
  - {name: r8, label: Kansas City}
  - {name: r9, label: Houston}
  - {name: r10, label: Atlanta}
  - {name: r11, label: Indianapolis}
links:
  - {a: r1, b: r2}
  - {a: r1, b: r3}
  - {a: r2, b: r11}
  - {a: r3, b: r10}
  - {a: r4, b: r5}
  - {a: r4, b: r7}
  - {a: r5, b: r6}
  - {a: r5, b: r7}
  - {a: r6, b: r9}
  - {a: r7, b: r8}
  - {a: r8, b: r9}
  - {a: r8, b: r11}
  - {a: r9, b: r10}
  - {a: r10, b: r11}
