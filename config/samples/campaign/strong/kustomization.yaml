resources: [../fine]
nameSuffix: -strong
patches:
  - target: {kind: InversionRun}
    patch: |
      - {op: replace, path: /spec/continuation/0/regularizationRatio, value: 0.5}
