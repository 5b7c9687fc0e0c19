# A campaign: one coarse run, then a sweep of the regularisation ratio on a finer mesh, starting from its result.
#   kubectl apply -k config/samples/campaign
resources: [coarse, weak, strong]
labels:
  - pairs: {campaign: site}
