# A crust on soft soil, in the narrow box of a line survey.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: crust-dry
spec:
  domain:
    xRange: [-3, 21]
    yRange: [-3, 3]
    depth: 12
    elementSize: 0.75
  initialModel:
    layers:
      - {top: 0, vs: 175, vp: 340, density: 1850}
      - {top: 1.5, vs: 125, vp: 300, density: 1500}
      - {top: 5.25, vs: 235, vp: 480, density: 1950}
  attenuation: {q: 14, band: [7, 60]}
  pulses:
    - {name: blow, ricker: {frequency: 20}}
  shots:
    - name: load
      point: {at: [0, 0], force: 10000}
  receivers:
    points: [[10, 0], [20, 0]]
    components: [Vertical]
  continuation:
    - {pulse: blow, duration: 2}
