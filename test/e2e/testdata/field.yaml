# A few iterations at the lowest usable frequencies of the WGHS survey: two stacked blows at each end of the line.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: field
spec:
  domain:
    xRange: [-12, 54]
    yRange: [-3, 3]
    depth: 15
    elementSize: 3
    pml: {thickness: 9}
  initialModel:
    layers:
      - {top: 0, vs: 210, vp: 400, density: 1900}
  pulses:
    - {name: blow, ricker: {frequency: 12}}
  observations:
    records:
      - files: [records/*.dat]
    geometry:
      frame: {origin: [0, 0], azimuth: 90}
  continuation:
    - pulse: blow
      duration: 0.5
      iterations: 3
      processing: {band: [10, 20], misfit: Correlation}
  optimizer:
    parameters: [Vs]
    bounds: {vs: [140, 300]}
  inputs: {claimName: surveys, subPath: wghs}
  execution:
    pods: 2
    resources:
      requests: {cpu: 50m}
