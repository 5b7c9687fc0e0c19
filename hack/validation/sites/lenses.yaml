# No layers: three lenses, of which two change Poisson's ratio.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: lenses
spec:
  pulses:
    - {name: p20, preset: p20}
    - {name: p30, preset: p30}
  regularization: {type: TotalVariation}
  continuation:
    - {pulse: p20, duration: 0.36, iterations: 40}
    - {pulse: p30, duration: 0.3, iterations: 40}
  domain: {xRange: [-12.5, 12.5], yRange: [-12.5, 12.5], depth: 20, elementSize: 2.5, pml: {thickness: 7.5}}
  shots:
    - name: load
      patch: {xRange: [-10, 10], yRange: [-10, 10], pressure: 1000}
  receivers:
    grid: {xRange: [-10, 10], yRange: [-10, 10], spacing: 1.25}
  optimizer:
    bounds: {lambdaMPa: [40, 190], muMPa: [40, 190]}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 100, muMPa: 100, density: 2000}
  observations:
    synthetic:
      refinement: 2
      model:
        layers:
          - {top: 0, lambdaMPa: 100, muMPa: 100, density: 2000}
        inclusions:
          - {center: [-5, -3, 5], radii: [5, 6, 3.5], lambdaMPa: 100, muMPa: 60, density: 2000}
          - {center: [5, 3, 9], radii: [4, 6, 6], lambdaMPa: 130, muMPa: 150, density: 2000}
          - {center: [-2, 4, 14], radii: [7, 5, 3.5], lambdaMPa: 70, muMPa: 70, density: 2000}
