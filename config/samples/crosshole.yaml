# Two boreholes 8 m apart, with a soft seam between them. One has a charge and a hammer that is clamped to its wall,
# and the other has geophones. A beam on the surface adds a downhole test.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: crosshole
spec:
  domain: {xRange: [-2, 10], yRange: [-2, 2], depth: 14, elementSize: 2, pml: {thickness: 6}}
  initialModel:
    layers: [{top: 0, vs: 250, vp: 470, density: 1950}]
  pulses: [{name: shot, ricker: {frequency: 16, center: 0.07}}]
  shots:
    - {name: charge, explosion: {at: [0, 0], depth: 10, moment: 40000}}
    - {name: hammer, point: {at: [0, 0], depth: 6, force: 5000}}
    - {name: beam, point: {at: [5, 0], force: 5000, direction: [0, 1, 0]}}
  receivers:
    sensors:
      - {at: [8, 0], depth: 2}
      - {at: [8, 0], depth: 4}
      - {at: [8, 0], depth: 6}
      - {at: [8, 0], depth: 8}
      - {at: [8, 0], depth: 10}
      - {at: [8, 0], depth: 12}
  observations:
    synthetic:
      model:
        layers: [{top: 0, vs: 250, vp: 470, density: 1950}]
        inclusions: [{center: [4, 0, 7], radii: [20, 50, 1.7], vs: 200, vp: 376, density: 1950}]
  continuation: [{pulse: shot, duration: 0.19, iterations: 12}]
  optimizer:
    parameters: [Vs]
    smoothing: [6, 50, 0.6]
    bounds: {vs: [170, 290]}
