# Slow enough to be interrupted, and in Double so that another layout agrees closely.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: small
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
  shots:
    - name: load
      point: {at: [1, -2], force: 1000}
  receivers:
    grid: {xRange: [-7.5, 7.5], yRange: [-7.5, 7.5], spacing: 2.5}
  observations:
    synthetic:
      refinement: 1
      model:
        layers:
          - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
          - {top: 4, lambdaMPa: 110, muMPa: 110, density: 2000}
  continuation:
    - {pulse: low, duration: 0.3, iterations: 12}
  optimizer:
    bounds: {lambdaMPa: [40, 170], muMPa: [40, 170]}
  solver: {precision: Double, timeStep: 0.0015} # shorter than it need be, so that a fast machine takes some seconds
  execution:
    pods: 2
    backoffLimit: 0
    resources:
      requests: {cpu: 50m}
