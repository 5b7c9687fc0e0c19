# About the least that is still an inversion in two stages, for tests that run it hundreds of times.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: tiny
spec:
  domain: {xRange: [0, 5], yRange: [0, 5], depth: 5, elementSize: 5, pml: {thickness: 10}}
  initialModel:
    layers: [{top: 0, vs: 200, vp: 340, density: 1900}]
  pulses:
    - {name: short, gaussian: {center: 0.03, width: 0.015}}
  shots:
    - {name: a, point: {at: [0.9, 1.4], force: 1000}}
  receivers:
    points: [[4.6, 3.3]]
  observations:
    synthetic:
      refinement: 1
      model:
        layers: [{top: 0, vs: 185, vp: 340, density: 1900}]
  continuation:
    - {pulse: short, duration: 0.06, iterations: 2}
    - {pulse: short, duration: 0.06, iterations: 1}
  optimizer:
    bounds: {lambdaMPa: [50, 110], muMPa: [50, 100]}
