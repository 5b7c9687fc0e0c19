# What the runs of the sweep share. Each waits for site-coarse.
resources: [../base]
patches:
  - target: {kind: InversionRun}
    patch: |
      - {op: replace, path: /spec/initialModel, value: {fromRun: site-coarse}}
      - {op: replace, path: /spec/domain/elementSize, value: 2.5}
      - {op: replace, path: /spec/domain/pml/thickness, value: 7.5}
      - {op: replace, path: /spec/continuation/0/pulse, value: high}
