# A planned survey over a void. `solver design` says in seconds what it would show.
# `solver run` makes up its records, and images them as if they came from the field.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: rehearsal
spec:
  observations:
    synthetic:
      model:
        layers:
          - {top: 0, vs: 180, vp: 350, density: 1800}
          - {top: 6, vs: 290, vp: 550, density: 1950}
        voids:
          - {center: [8, 6, 4], radii: [1.5, 1.5, 1.2]}
      refinement: 1
      noise: {bandLevel: 0.1}
  attenuation: {q: 20}
  receivers:
    grid: {xRange: [0, 15], yRange: [0, 15], spacing: 3}
    components: [Vertical]
  shots:
    - {name: sw, point: {at: [-1.5, -1.5], force: 10000}}
    - {name: south, point: {at: [7.5, -1.5], force: 10000}}
    - {name: se, point: {at: [16.5, -1.5], force: 10000}}
    - {name: west, point: {at: [-1.5, 7.5], force: 10000}}
    - {name: east, point: {at: [16.5, 7.5], force: 10000}}
    - {name: nw, point: {at: [-1.5, 16.5], force: 10000}}
    - {name: north, point: {at: [7.5, 16.5], force: 10000}}
    - {name: ne, point: {at: [16.5, 16.5], force: 10000}}
