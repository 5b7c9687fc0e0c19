apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: crosshole
spec:
  observations:
    synthetic:
      model:
        layers:
          - {top: 0, vs: 180, vp: 342, density: 1900}
          - {top: 4, vs: 240, vp: 456, density: 1900}
          - {top: 8, vs: 200, vp: 380, density: 1900}
      noise: {bandLevel: 0.1}
  receivers:
    components: [Vertical]
    sensors:
      - {at: [4, 0], depth: 1.5}
      - {at: [4, 0], depth: 3}
      - {at: [4, 0], depth: 4.5}
      - {at: [4, 0], depth: 6}
      - {at: [4, 0], depth: 7.5}
      - {at: [4, 0], depth: 9}
      - {at: [4, 0], depth: 10.5}
      - {at: [4, 0], depth: 12}
      - {at: [8, 0], depth: 1.5}
      - {at: [8, 0], depth: 3}
      - {at: [8, 0], depth: 4.5}
      - {at: [8, 0], depth: 6}
      - {at: [8, 0], depth: 7.5}
      - {at: [8, 0], depth: 9}
      - {at: [8, 0], depth: 10.5}
      - {at: [8, 0], depth: 12}
  shots:
    - {name: at2, point: {at: [0, 0], depth: 2, force: 10000}}
    - {name: at4, point: {at: [0, 0], depth: 4, force: 10000}}
    - {name: at6, point: {at: [0, 0], depth: 6, force: 10000}}
    - {name: at8, point: {at: [0, 0], depth: 8, force: 10000}}
    - {name: at10, point: {at: [0, 0], depth: 10, force: 10000}}
    - {name: at12, point: {at: [0, 0], depth: 12, force: 10000}}
