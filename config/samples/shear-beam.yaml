# Love and Rayleigh waves together: a beam struck across the line and a plate struck from above, into three-component
# geophones. The last two are planted askew.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: shear-beam
spec:
  domain: {xRange: [-2, 22], yRange: [-2, 2], depth: 10, elementSize: 2, pml: {thickness: 6}}
  initialModel:
    layers: [{top: 0, vs: 200, vp: 380, density: 1900}]
  pulses: [{name: blow, ricker: {frequency: 13, center: 0.085}}]
  shots:
    - {name: beam, point: {at: [0, 0], force: 5000, direction: [0, 1, 0]}}
    - {name: plate, point: {at: [0, 0], force: 10000}}
  receivers:
    grid: {xRange: [4, 16], yRange: [0, 0], spacing: 2}
    sensors: [{at: [18, 0], azimuth: 70}, {at: [20, 0], azimuth: 125}]
  observations:
    synthetic:
      model:
        profile: [{depth: 0, vs: 175, vp: 333, density: 1900}, {depth: 8, vs: 240, vp: 456, density: 1900}]
  continuation: [{pulse: blow, duration: 0.28, iterations: 12}]
  optimizer:
    parameters: [Vs]
    smoothing: [20, 50, 0.7]
    bounds: {vs: [150, 260]}
