# What all runs of the campaign share: the site, the survey and the pods.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: site
spec:
  domain:
    xRange: [-10, 10]
    yRange: [-10, 10]
    depth: 10
    elementSize: 5
    pml: {thickness: 10}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
  pulses:
    - {name: low, gaussian: {center: 0.12, width: 0.04}}
    - {name: high, preset: p20}
  shots:
    - name: load
      patch: {xRange: [-7.5, 7.5], yRange: [-7.5, 7.5], pressure: 1000}
  receivers:
    grid: {xRange: [-7.5, 7.5], yRange: [-7.5, 7.5], spacing: 2.5}
  observations:
    synthetic:
      model:
        layers:
          - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
          - {top: 4, lambdaMPa: 110, muMPa: 110, density: 2000}
  regularization: {type: TotalVariation}
  continuation:
    - {pulse: low, duration: 0.35, iterations: 10, regularizationRatio: 0.4}
  optimizer:
    bounds: {lambdaMPa: [40, 170], muMPa: [40, 170]}
  execution:
    resources:
      requests: {cpu: 500m}
