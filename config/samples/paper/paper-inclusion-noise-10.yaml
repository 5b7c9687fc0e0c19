# Fathi, Kallivokas and Poursartip (2015), section 4.4: the inclusion with 10 % noise. It took 770 iterations there.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: paper-inclusion-noise-10
spec:
  domain:
    xRange: [-20, 20]
    yRange: [-20, 20]
    depth: 45
    elementSize: 1.25
    pml: {thickness: 6.25, alpha: 5, beta: 400}
  pulses:
    - {name: p20, preset: p20}
    - {name: p30, preset: p30}
    - {name: p40, preset: p40}
  shots:
    - name: load
      patch: {xRange: [-17.5, 17.5], yRange: [-17.5, 17.5], pressure: 1000}
  receivers:
    grid: {xRange: [-17.5, 17.5], yRange: [-17.5, 17.5], spacing: 0.625}
  regularization: {type: TotalVariation, epsilon: 0.01}
  continuation:
    - {pulse: p20, duration: 0.45, iterations: 50, regularizationRatio: 0.5}
    - {pulse: p30, duration: 0.4, iterations: 50, regularizationRatio: 0.4}
    - {pulse: p40, duration: 0.4, iterations: 30, regularizationRatio: 0.3}
  optimizer:
    bounds: {lambdaMPa: [40, 190], muMPa: [40, 190]}
  solver: {timeStep: 0.001}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
  observations:
    synthetic:
      refinement: 2
      noise: {level: 0.1, seed: 1}
      model:
        layers:
          - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
          - {top: 12, lambdaMPa: 101.25, muMPa: 101.25, density: 2000}
          - {top: 27, lambdaMPa: 125, muMPa: 125, density: 2000}
        inclusions:
          - {center: [7.5, 0, 12], radii: [7.5, 5, 5.5], lambdaMPa: 156.8, muMPa: 156.8, density: 2000}
