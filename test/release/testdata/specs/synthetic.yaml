apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: synthetic
spec:
  domain: {xRange: [-5, 5], yRange: [-5, 5], depth: 10, elementSize: 2.5, pml: {thickness: 5}}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
  pulses:
    - {name: low, preset: p30}
    - {name: high, preset: p40}
  shots:
    - {name: west, point: {at: [-3, 0.5], force: 1000}}
  receivers:
    grid: {xRange: [-4, 4], yRange: [-4, 4], spacing: 2}
  observations:
    synthetic:
      refinement: 1
      noise: {level: 0.01, seed: 3}
      model:
        layers:
          - {top: 0, lambdaMPa: 80, muMPa: 70, density: 2000}
          - {top: 3, lambdaMPa: 110, muMPa: 110, density: 2000}
  regularization: {type: TotalVariation}
  continuation:
    - {pulse: low, duration: 0.18, iterations: 4, regularizationRatio: 0.3, finalRegularizationRatio: 0.1}
    - {pulse: high, duration: 0.15, iterations: 6}
  optimizer:
    lambdaBiasIterations: 5
    bounds: {lambdaMPa: [40, 150], muMPa: [40, 150]}
