graph [
  node [ id 0 label "Oslo" ]
  node [ id 1 label "Bergen" ]
  node [ id 2 label "Narvik" ]
  edge [ source 0 target 1 delay "4ms" ]
  edge [ source 1 target 2 delay "9ms" bandwidth "20Mbit" ]
]
