# The least survey in which a void is found.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: rehearsal
spec:
  observations:
    synthetic:
      model:
        layers:
          - {top: 0, vs: 200, vp: 350, density: 1800}
        voids:
          - {center: [6.5, 5, 3.2], radii: [1.7, 1.7, 1.5]}
      refinement: 1
      noise: {bandLevel: 0.1}
  receivers:
    grid: {xRange: [0, 12], yRange: [0, 12], spacing: 3}
    components: [Vertical]
  shots:
    - {name: a, point: {at: [-1.5, -1.5], force: 10000}}
    - {name: b, point: {at: [13.5, 4.5], force: 10000}}
    - {name: c, point: {at: [1.5, 13.5], force: 10000}}
