# One coarse run, then two strengths of regularisation on a finer mesh, starting from its result.
apiVersion: terrafwi.io/v1alpha1
kind: InversionCampaign
metadata:
  name: site
spec:
  maxParallel: 2
  runs:
    - name: coarse
      set:
        initialModel:
          layers:
            - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
        domain.elementSize: 5
        domain.pml.thickness: 10
        continuation[0].pulse: low
    - name: weak
      set:
        continuation[0].regularizationRatio: 0.2
    - name: strong
      set:
        continuation[0].regularizationRatio: 0.5
  template:
    domain:
      xRange: [-10, 10]
      yRange: [-10, 10]
      depth: 10
      elementSize: 2.5
      pml: {thickness: 7.5}
    initialModel: {fromRun: site-coarse}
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
      - {pulse: high, duration: 0.35, iterations: 10, regularizationRatio: 0.4}
    optimizer:
      bounds: {lambdaMPa: [40, 170], muMPa: [40, 170]}
    execution:
      resources:
        requests: {cpu: 500m}
