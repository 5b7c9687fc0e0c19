# A made-up survey with what makes field data hard: hammer blows of unknown wavelets,
# vertical geophones, lossy soil and noise. A soft pocket lies 4 m down.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: synthetic-survey
spec:
  domain: {xRange: [-10, 10], yRange: [-10, 10], depth: 14, elementSize: 2, pml: {thickness: 6}}
  initialModel:
    layers:
      - {top: 0, vs: 220, vp: 410, density: 1900}
  attenuation: {q: 20, band: [10, 40]}
  pulses:
    - {name: low, ricker: {frequency: 12, center: 0.095}}
    - {name: high, ricker: {frequency: 19, center: 0.06}}
    - {name: sharp-blow, gaussian: {center: 0.05, width: 0.011}}
    - {name: dull-blow, gaussian: {center: 0.062, width: 0.014}}
    - {name: bouncing-blow, ricker: {frequency: 21, center: 0.07}}
  shots:
    - {name: southwest, point: {at: [-9, -9], force: 8000}}
    - {name: south, point: {at: [0.5, -9.5], force: 11000}}
    - {name: southeast, point: {at: [9, -9], force: 9000}}
    - {name: east, point: {at: [9.5, 0.5], force: 12000}}
    - {name: northeast, point: {at: [9, 9], force: 7000}}
    - {name: north, point: {at: [-0.5, 9.5], force: 10000}}
    - {name: northwest, point: {at: [-9, 9], force: 9500}}
    - {name: west, point: {at: [-9.5, -0.5], force: 8500}}
    - {name: centre, point: {at: [0.3, 0.2], force: 10000}}
  receivers:
    grid: {xRange: [-7.5, 7.5], yRange: [-7.5, 7.5], spacing: 3}
    components: [Vertical]
    quantity: Velocity
    geophone: {frequency: 4.5}
  observations:
    withhold: [north]
    synthetic:
      pulses: [sharp-blow, dull-blow, bouncing-blow]
      noise: {bandLevel: 0.1, seed: 1}
      model:
        profile:
          - {depth: 0, vs: 200, vp: 373, density: 1900}
          - {depth: 14, vs: 270, vp: 503, density: 1900}
        inclusions:
          - {center: [2, -1, 4], radii: [3.5, 3, 2], vs: 165, vp: 308, density: 1900}
  regularization: {type: TotalVariation, epsilon: 1}
  continuation:
    - pulse: low
      duration: 0.34
      iterations: 8
      regularizationRatio: 0.5
      processing: {band: [8, 22], offsets: [4, 30], misfit: TraceNormalized, estimateWavelet: true}
    - pulse: high
      duration: 0.3
      iterations: 16
      regularizationRatio: 0.5
      processing: {band: [8, 38], offsets: [4, 30], misfit: TraceNormalized, estimateWavelet: true}
  optimizer:
    parameters: [Vs]
    smoothing: [1.2, 1.2, 0.7]
    bounds: {vs: [130, 300]}
