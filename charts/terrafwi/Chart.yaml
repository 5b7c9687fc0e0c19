apiVersion: v2
name: terrafwi
description: Runs 3D elastic full-waveform inversions as gangs of MPI pods
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.33.0-0"
