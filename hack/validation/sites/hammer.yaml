# Three point loads around a few receivers, over a soft pocket.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: hammer
spec:
  pulses:
    - {name: p20, preset: p20}
    - {name: p30, preset: p30}
  regularization: {type: TotalVariation}
  continuation:
    - {pulse: p20, duration: 0.36, iterations: 40}
    - {pulse: p30, duration: 0.3, iterations: 40}
  domain: {xRange: [-10, 10], yRange: [-10, 10], depth: 15, elementSize: 2.5, pml: {thickness: 7.5}}
  shots:
    - {name: a, point: {at: [-8.75, -8.75], force: 10000}}
    - {name: b, point: {at: [8.75, -8.75], force: 10000}}
    - {name: c, point: {at: [0, 8.75], force: 10000}}
  receivers:
    grid: {xRange: [-6.25, 6.25], yRange: [-6.25, 6.25], spacing: 2.5}
  optimizer:
    bounds: {lambdaMPa: [40, 190], muMPa: [40, 190]}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 100, muMPa: 100, density: 2000}
  observations:
    synthetic:
      refinement: 2
      model:
        profile:
          - {depth: 0, lambdaMPa: 85, muMPa: 85, density: 2000}
          - {depth: 15, lambdaMPa: 135, muMPa: 135, density: 2000}
        inclusions:
          - {center: [2, -1, 4.5], radii: [4.5, 4, 2.6], lambdaMPa: 70, muMPa: 60, density: 2000}
