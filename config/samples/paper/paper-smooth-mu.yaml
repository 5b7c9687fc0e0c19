# Fathi, Kallivokas and Poursartip (2015), section 4.2.1: a smooth medium, with λ known. It took 156 iterations there.
# The profile is λ = μ = 80 + 0.45 z + 35 exp(−(z − 22.5)²/150) MPa.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: paper-smooth-mu
spec:
  domain:
    xRange: [-20, 20]
    yRange: [-20, 20]
    depth: 45
    elementSize: 1.25
    pml: {thickness: 6.25, alpha: 5, beta: 400}
  pulses:
    - {name: p20, preset: p20}
    - {name: p30, preset: p30}
  shots:
    - name: load
      patch: {xRange: [-17.5, 17.5], yRange: [-17.5, 17.5], pressure: 1000}
  receivers:
    grid: {xRange: [-17.5, 17.5], yRange: [-17.5, 17.5], spacing: 0.625}
  regularization: {type: Tikhonov}
  continuation:
    - {pulse: p20, duration: 0.45, iterations: 16, regularizationRatio: 0.5}
    - {pulse: p30, duration: 0.4, iterations: 15, regularizationRatio: 0.4}
  optimizer:
    parameters: [Mu]
    bounds: {lambdaMPa: [40, 190], muMPa: [40, 190]}
  solver: {timeStep: 0.001}
  initialModel:
    profile:
      - {depth: 0, lambdaMPa: 81.1976, muMPa: 80, density: 2000}
      - {depth: 0.625, lambdaMPa: 81.7221, muMPa: 80, density: 2000}
      - {depth: 1.25, lambdaMPa: 82.287, muMPa: 80, density: 2000}
      - {depth: 1.875, lambdaMPa: 82.897, muMPa: 80, density: 2000}
      - {depth: 2.5, lambdaMPa: 83.5569, muMPa: 80, density: 2000}
      - {depth: 3.125, lambdaMPa: 84.2718, muMPa: 80, density: 2000}
      - {depth: 3.75, lambdaMPa: 85.0463, muMPa: 80, density: 2000}
      - {depth: 4.375, lambdaMPa: 85.8854, muMPa: 80, density: 2000}
      - {depth: 5, lambdaMPa: 86.7934, muMPa: 80, density: 2000}
      - {depth: 5.625, lambdaMPa: 87.7743, muMPa: 80, density: 2000}
      - {depth: 6.25, lambdaMPa: 88.8316, muMPa: 80, density: 2000}
      - {depth: 6.875, lambdaMPa: 89.9677, muMPa: 80, density: 2000}
      - {depth: 7.5, lambdaMPa: 91.1846, muMPa: 80, density: 2000}
      - {depth: 8.125, lambdaMPa: 92.4826, muMPa: 80, density: 2000}
      - {depth: 8.75, lambdaMPa: 93.8613, muMPa: 80, density: 2000}
      - {depth: 9.375, lambdaMPa: 95.3184, muMPa: 80, density: 2000}
      - {depth: 10, lambdaMPa: 96.8503, muMPa: 80, density: 2000}
      - {depth: 10.625, lambdaMPa: 98.4518, muMPa: 80, density: 2000}
      - {depth: 11.25, lambdaMPa: 100.1158, muMPa: 80, density: 2000}
      - {depth: 11.875, lambdaMPa: 101.8336, muMPa: 80, density: 2000}
      - {depth: 12.5, lambdaMPa: 103.5946, muMPa: 80, density: 2000}
      - {depth: 13.125, lambdaMPa: 105.3867, muMPa: 80, density: 2000}
      - {depth: 13.75, lambdaMPa: 107.1961, muMPa: 80, density: 2000}
      - {depth: 14.375, lambdaMPa: 109.0077, muMPa: 80, density: 2000}
      - {depth: 15, lambdaMPa: 110.8051, muMPa: 80, density: 2000}
      - {depth: 15.625, lambdaMPa: 112.5712, muMPa: 80, density: 2000}
      - {depth: 16.25, lambdaMPa: 114.2881, muMPa: 80, density: 2000}
      - {depth: 16.875, lambdaMPa: 115.9376, muMPa: 80, density: 2000}
      - {depth: 17.5, lambdaMPa: 117.5019, muMPa: 80, density: 2000}
      - {depth: 18.125, lambdaMPa: 118.9633, muMPa: 80, density: 2000}
      - {depth: 18.75, lambdaMPa: 120.3054, muMPa: 80, density: 2000}
      - {depth: 19.375, lambdaMPa: 121.5127, muMPa: 80, density: 2000}
      - {depth: 20, lambdaMPa: 122.5716, muMPa: 80, density: 2000}
      - {depth: 20.625, lambdaMPa: 123.4705, muMPa: 80, density: 2000}
      - {depth: 21.25, lambdaMPa: 124.1998, muMPa: 80, density: 2000}
      - {depth: 21.875, lambdaMPa: 124.7527, muMPa: 80, density: 2000}
      - {depth: 22.5, lambdaMPa: 125.125, muMPa: 80, density: 2000}
      - {depth: 23.125, lambdaMPa: 125.3152, muMPa: 80, density: 2000}
      - {depth: 23.75, lambdaMPa: 125.3248, muMPa: 80, density: 2000}
      - {depth: 24.375, lambdaMPa: 125.158, muMPa: 80, density: 2000}
      - {depth: 25, lambdaMPa: 124.8216, muMPa: 80, density: 2000}
      - {depth: 25.625, lambdaMPa: 124.3252, muMPa: 80, density: 2000}
      - {depth: 26.25, lambdaMPa: 123.6804, muMPa: 80, density: 2000}
      - {depth: 26.875, lambdaMPa: 122.9008, muMPa: 80, density: 2000}
      - {depth: 27.5, lambdaMPa: 122.0019, muMPa: 80, density: 2000}
      - {depth: 28.125, lambdaMPa: 121.0001, muMPa: 80, density: 2000}
      - {depth: 28.75, lambdaMPa: 119.9131, muMPa: 80, density: 2000}
      - {depth: 29.375, lambdaMPa: 118.7587, muMPa: 80, density: 2000}
      - {depth: 30, lambdaMPa: 117.5551, muMPa: 80, density: 2000}
      - {depth: 30.625, lambdaMPa: 116.3202, muMPa: 80, density: 2000}
      - {depth: 31.25, lambdaMPa: 115.0711, muMPa: 80, density: 2000}
      - {depth: 31.875, lambdaMPa: 113.8242, muMPa: 80, density: 2000}
      - {depth: 32.5, lambdaMPa: 112.5946, muMPa: 80, density: 2000}
      - {depth: 33.125, lambdaMPa: 111.3961, muMPa: 80, density: 2000}
      - {depth: 33.75, lambdaMPa: 110.2408, muMPa: 80, density: 2000}
      - {depth: 34.375, lambdaMPa: 109.1393, muMPa: 80, density: 2000}
      - {depth: 35, lambdaMPa: 108.1003, muMPa: 80, density: 2000}
      - {depth: 35.625, lambdaMPa: 107.1309, muMPa: 80, density: 2000}
      - {depth: 36.25, lambdaMPa: 106.2363, muMPa: 80, density: 2000}
      - {depth: 36.875, lambdaMPa: 105.4201, muMPa: 80, density: 2000}
      - {depth: 37.5, lambdaMPa: 104.6846, muMPa: 80, density: 2000}
      - {depth: 38.125, lambdaMPa: 104.0302, muMPa: 80, density: 2000}
      - {depth: 38.75, lambdaMPa: 103.4566, muMPa: 80, density: 2000}
      - {depth: 39.375, lambdaMPa: 102.9618, muMPa: 80, density: 2000}
      - {depth: 40, lambdaMPa: 102.5434, muMPa: 80, density: 2000}
      - {depth: 40.625, lambdaMPa: 102.1979, muMPa: 80, density: 2000}
      - {depth: 41.25, lambdaMPa: 101.9213, muMPa: 80, density: 2000}
      - {depth: 41.875, lambdaMPa: 101.7093, muMPa: 80, density: 2000}
      - {depth: 42.5, lambdaMPa: 101.5569, muMPa: 80, density: 2000}
      - {depth: 43.125, lambdaMPa: 101.4595, muMPa: 80, density: 2000}
      - {depth: 43.75, lambdaMPa: 101.412, muMPa: 80, density: 2000}
      - {depth: 44.375, lambdaMPa: 101.4096, muMPa: 80, density: 2000}
      - {depth: 45, lambdaMPa: 101.4476, muMPa: 80, density: 2000}
  observations:
    synthetic:
      refinement: 2
      model:
        profile:
          - {depth: 0, lambdaMPa: 81.1976, muMPa: 81.1976, density: 2000}
          - {depth: 0.625, lambdaMPa: 81.7221, muMPa: 81.7221, density: 2000}
          - {depth: 1.25, lambdaMPa: 82.287, muMPa: 82.287, density: 2000}
          - {depth: 1.875, lambdaMPa: 82.897, muMPa: 82.897, density: 2000}
          - {depth: 2.5, lambdaMPa: 83.5569, muMPa: 83.5569, density: 2000}
          - {depth: 3.125, lambdaMPa: 84.2718, muMPa: 84.2718, density: 2000}
          - {depth: 3.75, lambdaMPa: 85.0463, muMPa: 85.0463, density: 2000}
          - {depth: 4.375, lambdaMPa: 85.8854, muMPa: 85.8854, density: 2000}
          - {depth: 5, lambdaMPa: 86.7934, muMPa: 86.7934, density: 2000}
          - {depth: 5.625, lambdaMPa: 87.7743, muMPa: 87.7743, density: 2000}
          - {depth: 6.25, lambdaMPa: 88.8316, muMPa: 88.8316, density: 2000}
          - {depth: 6.875, lambdaMPa: 89.9677, muMPa: 89.9677, density: 2000}
          - {depth: 7.5, lambdaMPa: 91.1846, muMPa: 91.1846, density: 2000}
          - {depth: 8.125, lambdaMPa: 92.4826, muMPa: 92.4826, density: 2000}
          - {depth: 8.75, lambdaMPa: 93.8613, muMPa: 93.8613, density: 2000}
          - {depth: 9.375, lambdaMPa: 95.3184, muMPa: 95.3184, density: 2000}
          - {depth: 10, lambdaMPa: 96.8503, muMPa: 96.8503, density: 2000}
          - {depth: 10.625, lambdaMPa: 98.4518, muMPa: 98.4518, density: 2000}
          - {depth: 11.25, lambdaMPa: 100.1158, muMPa: 100.1158, density: 2000}
          - {depth: 11.875, lambdaMPa: 101.8336, muMPa: 101.8336, density: 2000}
          - {depth: 12.5, lambdaMPa: 103.5946, muMPa: 103.5946, density: 2000}
          - {depth: 13.125, lambdaMPa: 105.3867, muMPa: 105.3867, density: 2000}
          - {depth: 13.75, lambdaMPa: 107.1961, muMPa: 107.1961, density: 2000}
          - {depth: 14.375, lambdaMPa: 109.0077, muMPa: 109.0077, density: 2000}
          - {depth: 15, lambdaMPa: 110.8051, muMPa: 110.8051, density: 2000}
          - {depth: 15.625, lambdaMPa: 112.5712, muMPa: 112.5712, density: 2000}
          - {depth: 16.25, lambdaMPa: 114.2881, muMPa: 114.2881, density: 2000}
          - {depth: 16.875, lambdaMPa: 115.9376, muMPa: 115.9376, density: 2000}
          - {depth: 17.5, lambdaMPa: 117.5019, muMPa: 117.5019, density: 2000}
          - {depth: 18.125, lambdaMPa: 118.9633, muMPa: 118.9633, density: 2000}
          - {depth: 18.75, lambdaMPa: 120.3054, muMPa: 120.3054, density: 2000}
          - {depth: 19.375, lambdaMPa: 121.5127, muMPa: 121.5127, density: 2000}
          - {depth: 20, lambdaMPa: 122.5716, muMPa: 122.5716, density: 2000}
          - {depth: 20.625, lambdaMPa: 123.4705, muMPa: 123.4705, density: 2000}
          - {depth: 21.25, lambdaMPa: 124.1998, muMPa: 124.1998, density: 2000}
          - {depth: 21.875, lambdaMPa: 124.7527, muMPa: 124.7527, density: 2000}
          - {depth: 22.5, lambdaMPa: 125.125, muMPa: 125.125, density: 2000}
          - {depth: 23.125, lambdaMPa: 125.3152, muMPa: 125.3152, density: 2000}
          - {depth: 23.75, lambdaMPa: 125.3248, muMPa: 125.3248, density: 2000}
          - {depth: 24.375, lambdaMPa: 125.158, muMPa: 125.158, density: 2000}
          - {depth: 25, lambdaMPa: 124.8216, muMPa: 124.8216, density: 2000}
          - {depth: 25.625, lambdaMPa: 124.3252, muMPa: 124.3252, density: 2000}
          - {depth: 26.25, lambdaMPa: 123.6804, muMPa: 123.6804, density: 2000}
          - {depth: 26.875, lambdaMPa: 122.9008, muMPa: 122.9008, density: 2000}
          - {depth: 27.5, lambdaMPa: 122.0019, muMPa: 122.0019, density: 2000}
          - {depth: 28.125, lambdaMPa: 121.0001, muMPa: 121.0001, density: 2000}
          - {depth: 28.75, lambdaMPa: 119.9131, muMPa: 119.9131, density: 2000}
          - {depth: 29.375, lambdaMPa: 118.7587, muMPa: 118.7587, density: 2000}
          - {depth: 30, lambdaMPa: 117.5551, muMPa: 117.5551, density: 2000}
          - {depth: 30.625, lambdaMPa: 116.3202, muMPa: 116.3202, density: 2000}
          - {depth: 31.25, lambdaMPa: 115.0711, muMPa: 115.0711, density: 2000}
          - {depth: 31.875, lambdaMPa: 113.8242, muMPa: 113.8242, density: 2000}
          - {depth: 32.5, lambdaMPa: 112.5946, muMPa: 112.5946, density: 2000}
          - {depth: 33.125, lambdaMPa: 111.3961, muMPa: 111.3961, density: 2000}
          - {depth: 33.75, lambdaMPa: 110.2408, muMPa: 110.2408, density: 2000}
          - {depth: 34.375, lambdaMPa: 109.1393, muMPa: 109.1393, density: 2000}
          - {depth: 35, lambdaMPa: 108.1003, muMPa: 108.1003, density: 2000}
          - {depth: 35.625, lambdaMPa: 107.1309, muMPa: 107.1309, density: 2000}
          - {depth: 36.25, lambdaMPa: 106.2363, muMPa: 106.2363, density: 2000}
          - {depth: 36.875, lambdaMPa: 105.4201, muMPa: 105.4201, density: 2000}
          - {depth: 37.5, lambdaMPa: 104.6846, muMPa: 104.6846, density: 2000}
          - {depth: 38.125, lambdaMPa: 104.0302, muMPa: 104.0302, density: 2000}
          - {depth: 38.75, lambdaMPa: 103.4566, muMPa: 103.4566, density: 2000}
          - {depth: 39.375, lambdaMPa: 102.9618, muMPa: 102.9618, density: 2000}
          - {depth: 40, lambdaMPa: 102.5434, muMPa: 102.5434, density: 2000}
          - {depth: 40.625, lambdaMPa: 102.1979, muMPa: 102.1979, density: 2000}
          - {depth: 41.25, lambdaMPa: 101.9213, muMPa: 101.9213, density: 2000}
          - {depth: 41.875, lambdaMPa: 101.7093, muMPa: 101.7093, density: 2000}
          - {depth: 42.5, lambdaMPa: 101.5569, muMPa: 101.5569, density: 2000}
          - {depth: 43.125, lambdaMPa: 101.4595, muMPa: 101.4595, density: 2000}
          - {depth: 43.75, lambdaMPa: 101.412, muMPa: 101.412, density: 2000}
          - {depth: 44.375, lambdaMPa: 101.4096, muMPa: 101.4096, density: 2000}
          - {depth: 45, lambdaMPa: 101.4476, muMPa: 101.4476, density: 2000}
