# Fathi, Kallivokas and Poursartip (2015), section 4.1: the gradient check of Table 2, for solver check-gradient.
# The profile is λ = μ = 80 + 0.45 z + 35 exp(−(z − 22.5)²/150) MPa.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: paper-gradient
spec:
  domain:
    xRange: [-12, 12]
    yRange: [-12, 12]
    depth: 45
    elementSize: 1
    pml: {thickness: 5, alpha: 5, beta: 400}
  pulses:
    - {name: p20, preset: p20}
    - {name: p40, preset: p40}
  shots:
    - name: load
      patch: {xRange: [-11, 11], yRange: [-11, 11], pressure: 1000}
  receivers:
    grid: {xRange: [-11, 11], yRange: [-11, 11], spacing: 0.5}
  continuation:
    - {pulse: p20, duration: 0.5}
    - {pulse: p40, duration: 0.5}
  solver: {timeStep: 0.0009}
  initialModel:
    layers:
      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}
  observations:
    synthetic:
      refinement: 2
      model:
        profile:
          - {depth: 0, lambdaMPa: 81.1976, muMPa: 81.1976, density: 2000}
          - {depth: 0.5, lambdaMPa: 81.6141, muMPa: 81.6141, density: 2000}
          - {depth: 1, lambdaMPa: 82.0559, muMPa: 82.0559, density: 2000}
          - {depth: 1.5, lambdaMPa: 82.5253, muMPa: 82.5253, density: 2000}
          - {depth: 2, lambdaMPa: 83.0248, muMPa: 83.0248, density: 2000}
          - {depth: 2.5, lambdaMPa: 83.5569, muMPa: 83.5569, density: 2000}
          - {depth: 3, lambdaMPa: 84.1242, muMPa: 84.1242, density: 2000}
          - {depth: 3.5, lambdaMPa: 84.729, muMPa: 84.729, density: 2000}
          - {depth: 4, lambdaMPa: 85.374, muMPa: 85.374, density: 2000}
          - {depth: 4.5, lambdaMPa: 86.0614, muMPa: 86.0614, density: 2000}
          - {depth: 5, lambdaMPa: 86.7934, muMPa: 86.7934, density: 2000}
          - {depth: 5.5, lambdaMPa: 87.5721, muMPa: 87.5721, density: 2000}
          - {depth: 6, lambdaMPa: 88.3993, muMPa: 88.3993, density: 2000}
          - {depth: 6.5, lambdaMPa: 89.2764, muMPa: 89.2764, density: 2000}
          - {depth: 7, lambdaMPa: 90.2046, muMPa: 90.2046, density: 2000}
          - {depth: 7.5, lambdaMPa: 91.1846, muMPa: 91.1846, density: 2000}
          - {depth: 8, lambdaMPa: 92.2165, muMPa: 92.2165, density: 2000}
          - {depth: 8.5, lambdaMPa: 93.3002, muMPa: 93.3002, density: 2000}
          - {depth: 9, lambdaMPa: 94.4349, muMPa: 94.4349, density: 2000}
          - {depth: 9.5, lambdaMPa: 95.6189, muMPa: 95.6189, density: 2000}
          - {depth: 10, lambdaMPa: 96.8503, muMPa: 96.8503, density: 2000}
          - {depth: 10.5, lambdaMPa: 98.1263, muMPa: 98.1263, density: 2000}
          - {depth: 11, lambdaMPa: 99.4432, muMPa: 99.4432, density: 2000}
          - {depth: 11.5, lambdaMPa: 100.797, muMPa: 100.797, density: 2000}
          - {depth: 12, lambdaMPa: 102.1827, muMPa: 102.1827, density: 2000}
          - {depth: 12.5, lambdaMPa: 103.5946, muMPa: 103.5946, density: 2000}
          - {depth: 13, lambdaMPa: 105.0264, muMPa: 105.0264, density: 2000}
          - {depth: 13.5, lambdaMPa: 106.4712, muMPa: 106.4712, density: 2000}
          - {depth: 14, lambdaMPa: 107.9214, muMPa: 107.9214, density: 2000}
          - {depth: 14.5, lambdaMPa: 109.3688, muMPa: 109.3688, density: 2000}
          - {depth: 15, lambdaMPa: 110.8051, muMPa: 110.8051, density: 2000}
          - {depth: 15.5, lambdaMPa: 112.2213, muMPa: 112.2213, density: 2000}
          - {depth: 16, lambdaMPa: 113.6084, muMPa: 113.6084, density: 2000}
          - {depth: 16.5, lambdaMPa: 114.957, muMPa: 114.957, density: 2000}
          - {depth: 17, lambdaMPa: 116.2579, muMPa: 116.2579, density: 2000}
          - {depth: 17.5, lambdaMPa: 117.5019, muMPa: 117.5019, density: 2000}
          - {depth: 18, lambdaMPa: 118.6801, muMPa: 118.6801, density: 2000}
          - {depth: 18.5, lambdaMPa: 119.7839, muMPa: 119.7839, density: 2000}
          - {depth: 19, lambdaMPa: 120.8053, muMPa: 120.8053, density: 2000}
          - {depth: 19.5, lambdaMPa: 121.7368, muMPa: 121.7368, density: 2000}
          - {depth: 20, lambdaMPa: 122.5716, muMPa: 122.5716, density: 2000}
          - {depth: 20.5, lambdaMPa: 123.304, muMPa: 123.304, density: 2000}
          - {depth: 21, lambdaMPa: 123.9289, muMPa: 123.9289, density: 2000}
          - {depth: 21.5, lambdaMPa: 124.4424, muMPa: 124.4424, density: 2000}
          - {depth: 22, lambdaMPa: 124.8417, muMPa: 124.8417, density: 2000}
          - {depth: 22.5, lambdaMPa: 125.125, muMPa: 125.125, density: 2000}
          - {depth: 23, lambdaMPa: 125.2917, muMPa: 125.2917, density: 2000}
          - {depth: 23.5, lambdaMPa: 125.3424, muMPa: 125.3424, density: 2000}
          - {depth: 24, lambdaMPa: 125.2789, muMPa: 125.2789, density: 2000}
          - {depth: 24.5, lambdaMPa: 125.104, muMPa: 125.104, density: 2000}
          - {depth: 25, lambdaMPa: 124.8216, muMPa: 124.8216, density: 2000}
          - {depth: 25.5, lambdaMPa: 124.4368, muMPa: 124.4368, density: 2000}
          - {depth: 26, lambdaMPa: 123.9553, muMPa: 123.9553, density: 2000}
          - {depth: 26.5, lambdaMPa: 123.3839, muMPa: 123.3839, density: 2000}
          - {depth: 27, lambdaMPa: 122.7301, muMPa: 122.7301, density: 2000}
          - {depth: 27.5, lambdaMPa: 122.0019, muMPa: 122.0019, density: 2000}
          - {depth: 28, lambdaMPa: 121.2079, muMPa: 121.2079, density: 2000}
          - {depth: 28.5, lambdaMPa: 120.357, muMPa: 120.357, density: 2000}
          - {depth: 29, lambdaMPa: 119.4584, muMPa: 119.4584, density: 2000}
          - {depth: 29.5, lambdaMPa: 118.5213, muMPa: 118.5213, density: 2000}
          - {depth: 30, lambdaMPa: 117.5551, muMPa: 117.5551, density: 2000}
          - {depth: 30.5, lambdaMPa: 116.5688, muMPa: 116.5688, density: 2000}
          - {depth: 31, lambdaMPa: 115.5714, muMPa: 115.5714, density: 2000}
          - {depth: 31.5, lambdaMPa: 114.5712, muMPa: 114.5712, density: 2000}
          - {depth: 32, lambdaMPa: 113.5764, muMPa: 113.5764, density: 2000}
          - {depth: 32.5, lambdaMPa: 112.5946, muMPa: 112.5946, density: 2000}
          - {depth: 33, lambdaMPa: 111.6327, muMPa: 111.6327, density: 2000}
          - {depth: 33.5, lambdaMPa: 110.697, muMPa: 110.697, density: 2000}
          - {depth: 34, lambdaMPa: 109.7932, muMPa: 109.7932, density: 2000}
          - {depth: 34.5, lambdaMPa: 108.9263, muMPa: 108.9263, density: 2000}
          - {depth: 35, lambdaMPa: 108.1003, muMPa: 108.1003, density: 2000}
          - {depth: 35.5, lambdaMPa: 107.3189, muMPa: 107.3189, density: 2000}
          - {depth: 36, lambdaMPa: 106.5849, muMPa: 106.5849, density: 2000}
          - {depth: 36.5, lambdaMPa: 105.9002, muMPa: 105.9002, density: 2000}
          - {depth: 37, lambdaMPa: 105.2665, muMPa: 105.2665, density: 2000}
          - {depth: 37.5, lambdaMPa: 104.6846, muMPa: 104.6846, density: 2000}
          - {depth: 38, lambdaMPa: 104.1546, muMPa: 104.1546, density: 2000}
          - {depth: 38.5, lambdaMPa: 103.6764, muMPa: 103.6764, density: 2000}
          - {depth: 39, lambdaMPa: 103.2493, muMPa: 103.2493, density: 2000}
          - {depth: 39.5, lambdaMPa: 102.8721, muMPa: 102.8721, density: 2000}
          - {depth: 40, lambdaMPa: 102.5434, muMPa: 102.5434, density: 2000}
          - {depth: 40.5, lambdaMPa: 102.2614, muMPa: 102.2614, density: 2000}
          - {depth: 41, lambdaMPa: 102.024, muMPa: 102.024, density: 2000}
          - {depth: 41.5, lambdaMPa: 101.829, muMPa: 101.829, density: 2000}
          - {depth: 42, lambdaMPa: 101.6742, muMPa: 101.6742, density: 2000}
          - {depth: 42.5, lambdaMPa: 101.5569, muMPa: 101.5569, density: 2000}
          - {depth: 43, lambdaMPa: 101.4748, muMPa: 101.4748, density: 2000}
          - {depth: 43.5, lambdaMPa: 101.4253, muMPa: 101.4253, density: 2000}
          - {depth: 44, lambdaMPa: 101.4059, muMPa: 101.4059, density: 2000}
          - {depth: 44.5, lambdaMPa: 101.4141, muMPa: 101.4141, density: 2000}
          - {depth: 45, lambdaMPa: 101.4476, muMPa: 101.4476, density: 2000}
