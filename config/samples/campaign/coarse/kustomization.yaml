resources: [../base]
nameSuffix: -coarse
