# A fibre that runs along a trench and then down a borehole, and records strain rate.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: fibre
spec:
  domain: {xRange: [-2, 22], yRange: [-2, 2], depth: 10, elementSize: 2, pml: {thickness: 6}}
  initialModel:
    layers: [{top: 0, vs: 200, vp: 380, density: 1900}]
  pulses: [{name: blow, ricker: {frequency: 13, center: 0.085}}]
  shots:
    - {name: end, point: {at: [-1, 0], force: 10000}}
  receivers:
    fibre: {path: [[2, 0, 0.3], [20, 0, 0.3], [20, 0, 9]], spacing: 1, gaugeLength: 4}
    quantity: Velocity
  observations:
    synthetic:
      model:
        profile: [{depth: 0, vs: 175, vp: 333, density: 1900}, {depth: 8, vs: 240, vp: 456, density: 1900}]
  continuation: [{pulse: blow, duration: 0.28, iterations: 12, processing: {misfit: TraceNormalized}}]
  optimizer:
    parameters: [Vs]
    smoothing: [20, 50, 0.7]
    bounds: {vs: [150, 260]}
