apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: records
spec:
  domain: {xRange: [-6, 6], yRange: [-3, 3], depth: 6, elementSize: 3, order: 4, pml: {thickness: 6}}
  initialModel:
    profile:
      - {depth: 0, vs: 180, vp: 340, density: 1900}
      - {depth: 6, vs: 220, vp: 410, density: 1900}
  attenuation: {q: 20}
  pulses:
    - {name: hammer, ricker: {frequency: 25}}
  shots:
    - {name: west, point: {at: [-5.5, 0], force: 1000}}
    - {name: east, patch: {xRange: [5, 6], yRange: [-0.5, 0.5], pressure: 1000}}
  receivers:
    points: [[-2, 0], [0, 0], [2, 0]]
    components: [Vertical]
    quantity: Velocity
    geophone: {frequency: 4.5}
  observations:
    records:
      - files: [west.csv, east.csv]
    withhold: [east]
  regularization: {type: Tikhonov}
  continuation:
    - pulse: hammer
      duration: 0.16
      iterations: 2
      processing: {band: [8, 30], misfit: Correlation, estimateWavelet: true}
    - pulse: hammer
      duration: 0.16
      iterations: 5
      settleTolerance: 0
      processing: {band: [8, 45], window: [0.01, 0.15], offsets: [1, 12], misfit: TraceNormalized, estimateWavelet: false}
  optimizer:
    parameters: [Vs]
    smoothing: [1, 3, 1]
    bounds: {vs: [120, 280]}
