# Fathi, Kallivokas and Poursartip (2015), section 4.5: three layers and three inclusions. It took 741 iterations there.
# The sphere has the radius 6.25 m, as the text there says; its formula lacks the square.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: paper-three-inclusions
spec:
  domain:
    xRange: [-40, 40]
    yRange: [-40, 40]
    depth: 45
    elementSize: 1.25
    pml: {thickness: 6.25, alpha: 5, beta: 400}
  pulses:
    - {name: p20, preset: p20}
    - {name: p30, preset: p30}
    - {name: p40, preset: p40}
  shots:
    - name: load
      patch: {xRange: [-37.5, 37.5], yRange: [-37.5, 37.5], pressure: 1000}
  receivers:
    grid: {xRange: [-37.5, 37.5], yRange: [-37.5, 37.5], spacing: 0.625}
  regularization: {type: TotalVariation, epsilon: 0.01}
  continuation:
    - {pulse: p20, duration: 0.7, iterations: 50, regularizationRatio: 0.5}
    - {pulse: p30, duration: 0.7, iterations: 50, regularizationRatio: 0.4}
    - {pulse: p40, duration: 0.7, iterations: 40, regularizationRatio: 0.3}
  optimizer:
    bounds: {lambdaMPa: [40, 190], muMPa: [40, 190]}
  solver: {timeStep: 0.001}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
  observations:
    synthetic:
      refinement: 2
      model:
        layers:
          - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
          - {top: 15, lambdaMPa: 101.25, muMPa: 101.25, density: 2000}
          - {top: 30, lambdaMPa: 125, muMPa: 125, density: 2000}
        inclusions:
          - {center: [-20, -20, 8.75], radii: [3.75, 20, 3.75], lambdaMPa: 156.8, muMPa: 156.8, density: 2000}
          - {center: [20, 20, 30], radii: [15, 7.5, 5], lambdaMPa: 156.8, muMPa: 156.8, density: 2000}
          - {center: [20, -20, 35], radii: [6.25, 6.25, 6.25], lambdaMPa: 80, muMPa: 80, density: 2000}
