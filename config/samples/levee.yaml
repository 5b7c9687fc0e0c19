# A made-up levee, 4 m high with slopes of 1 in 2, and a soft zone in its core. Depths count from the local surface.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: levee
spec:
  domain: {xRange: [-14, 14], yRange: [-2, 2], depth: 10, elementSize: 2, pml: {thickness: 6}}
  topography:
    points: [[-10, 0, 0], [-2, 0, 4], [2, 0, 4], [10, 0, 0]]
  initialModel:
    layers: [{top: 0, vs: 180, vp: 340, density: 1850}]
  attenuation: {q: 20, band: [10, 40]}
  pulses: [{name: blow, ricker: {frequency: 12, center: 0.09}}]
  shots:
    - {name: west, point: {at: [-13, 0], force: 10000}}
    - {name: crest, point: {at: [1, 0], force: 10000}}
    - {name: east, point: {at: [13, 0], force: 10000}}
  receivers:
    grid: {xRange: [-12, 12], yRange: [0, 0], spacing: 2}
    components: [AlongX, Vertical]
  observations:
    synthetic:
      model:
        layers: [{top: 0, vs: 180, vp: 340, density: 1850}]
        inclusions: [{center: [0, 0, 2.5], radii: [3, 50, 1.6], vs: 135, vp: 255, density: 1850}]
  continuation:
    - {pulse: blow, duration: 0.34, iterations: 12, processing: {offsets: [3, 30], misfit: TraceNormalized}}
  regularization: {type: TotalVariation, relative: true, epsilon: 1}
  optimizer:
    parameters: [Vs]
    smoothing: [1, 50, 0.6]
    bounds: {vs: [110, 220]}
