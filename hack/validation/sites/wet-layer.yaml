# λ more than doubles where μ hardly changes, and the initial model does not know.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: wet-layer
spec:
  pulses:
    - {name: p20, preset: p20}
    - {name: p30, preset: p30}
  regularization: {type: TotalVariation}
  continuation:
    - {pulse: p20, duration: 0.36, iterations: 40}
    - {pulse: p30, duration: 0.3, iterations: 40}
  domain: {xRange: [-10, 10], yRange: [-10, 10], depth: 20, elementSize: 2.5, pml: {thickness: 7.5}}
  shots:
    - name: load
      patch: {xRange: [-7.5, 7.5], yRange: [-7.5, 7.5], pressure: 1000}
  receivers:
    grid: {xRange: [-7.5, 7.5], yRange: [-7.5, 7.5], spacing: 1.25}
  optimizer:
    bounds: {lambdaMPa: [40, 320], muMPa: [35, 150]}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 120, muMPa: 80, density: 2000}
  observations:
    synthetic:
      refinement: 2
      model:
        layers:
          - {top: 0, lambdaMPa: 90, muMPa: 70, density: 2000}
          - {top: 5.6, lambdaMPa: 220, muMPa: 75, density: 2000}
          - {top: 11.9, lambdaMPa: 240, muMPa: 115, density: 2000}
