# Simulates the shots of the WGHS survey through the result of docs/tutorials/real-line.md.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata: {name: wghs-check}
spec:
  domain: {xRange: [-21.6, 57.6], yRange: [-2.4, 2.4], depth: 13.2, elementSize: 1.2, pml: {thickness: 4.8}}
  initialModel: {fromRun: wghs}
  attenuation: {q: 11, band: [5.3, 44.3]}
  pulses: [{name: blow, ricker: {frequency: 22, center: 0.05}}]
  shots:
    - {name: a, point: {at: [-5, 0], force: 1000}}
    - {name: b, point: {at: [-10, 0], force: 1000}}
    - {name: c, point: {at: [-20, 0], force: 1000}}
    - {name: d, point: {at: [51, 0], force: 1000}}
    - {name: e, point: {at: [56, 0], force: 1000}}
  receivers: {grid: {xRange: [0, 46], yRange: [0, 0], spacing: 2}, components: [Vertical], quantity: Velocity}
  continuation: [{pulse: blow, duration: 0.6}]
