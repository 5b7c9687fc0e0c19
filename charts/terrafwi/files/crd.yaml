apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    controller-gen.kubebuilder.io/version: v0.23.0
    helm.sh/resource-policy: keep
  name: inversionruns.terrafwi.io
spec:
  group: terrafwi.io
  names:
    kind: InversionRun
    listKind: InversionRunList
    plural: inversionruns
    shortNames:
    - irun
    singular: inversionrun
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.phase
      name: Phase
      type: string
    - jsonPath: .status.stage
      name: Stage
      type: integer
    - jsonPath: .status.iteration
      name: Iteration
      type: integer
    - jsonPath: .status.misfit
      name: Misfit
      type: number
    - jsonPath: .status.reason
      name: Reason
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.attempt
      name: Attempt
      priority: 1
      type: integer
    - jsonPath: .status.coreHours
      name: Core-hours
      priority: 1
      type: number
    - jsonPath: .status.message
      name: Message
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          InversionRun images the ground by 3D elastic full-waveform inversion.
          Edits that would invalidate its checkpoints are rejected, unless it failed before it wrote any.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: The site, the survey and the schedule of the inversion.
            properties:
              attenuation:
                description: 'The loss of energy in the ground. Default: none, or
                  with a model from the records, what they show.'
                properties:
                  band:
                    description: |-
                      The frequencies over which Q holds, in Hz. The model's speeds are those at their geometric mean.
                      Default: from a sixth of the first stage's highest frequency to 1.5 times the highest frequency of any stage.
                    items:
                      type: number
                    maxItems: 2
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: the lower limit must come first
                      rule: size(self) != 2 || self[0] <= self[1]
                  q:
                    description: 'The quality factor: 1 / (2 × damping ratio). Soils
                      have about 10 to 50.'
                    maximum: 10000
                    minimum: 3
                    type: number
                required:
                - q
                type: object
              continuation:
                description: |-
                  The stages, run in order, usually from low frequency to high. Needed unless the model comes from the records:
                  a section or a volume then takes their place. Under an area, a domain or a regularization asks for derived stages instead.
                items:
                  description: Stage is a number of iterations with one pulse.
                  properties:
                    duration:
                      description: The time simulated, in seconds.
                      exclusiveMinimum: true
                      maximum: 3600
                      minimum: 0
                      type: number
                    finalRegularizationRatio:
                      description: Ramps ℘ linearly to this value at the stage's last
                        iteration.
                      maximum: 1
                      minimum: 0
                      type: number
                    iterations:
                      description: The most iterations the stage may take. Needed
                        only to invert.
                      format: int32
                      maximum: 100000
                      minimum: 1
                      type: integer
                    processing:
                      description: What is done to both the records and the computed
                        traces, and how they are compared.
                      properties:
                        band:
                          description: The corners of a fourth-order Butterworth band-pass,
                            in Hz. A lower one of 0 makes it a low-pass.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                          x-kubernetes-validations:
                          - message: the lower limit must come first
                            rule: size(self) != 2 || self[0] <= self[1]
                        estimateWavelet:
                          description: |-
                            Estimates each shot's source wavelet at every evaluation; the pulse then only has to cover the band.
                            Default: true for field records that have their own geometry, else false.
                          type: boolean
                        misfit:
                          description: |-
                            L2 is half the integral of the squared difference. TraceNormalized first divides each pair of traces by the
                            record's norm, so that far receivers count as much as near ones. Correlation ignores amplitudes altogether.
                            Default: L2.
                          enum:
                          - L2
                          - TraceNormalized
                          - Correlation
                          type: string
                        offsets:
                          description: The distances from the shot at which receivers
                            are compared, in metres.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                          x-kubernetes-validations:
                          - message: the lower limit must come first
                            rule: size(self) != 2 || self[0] <= self[1]
                        window:
                          description: The times compared, in seconds after the trigger.
                            The edges are tapered.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                          x-kubernetes-validations:
                          - message: the lower limit must come first
                            rule: size(self) != 2 || self[0] <= self[1]
                      type: object
                    pulse:
                      description: The name of the pulse that drives every shot.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                      type: string
                    regularizationFactor:
                      description: 'A fixed factor R instead of ℘: the objective is
                        the misfit plus R times the penalty.'
                      minimum: 0
                      type: number
                    regularizationRatio:
                      description: |-
                        ℘: the size of the regularisation's gradient relative to the misfit's, restored at every iteration.
                        Default: 0.4 when spec.regularization is given.
                      maximum: 1
                      minimum: 0
                      type: number
                    settleTolerance:
                      description: |-
                        The model has settled, and the stage ends, when its last five steps add up to less than this fraction of all its steps.
                        Default: 0.1, but 0 in the last stage and with the preconditioner Mass.
                      exclusiveMaximum: true
                      maximum: 1
                      minimum: 0
                      type: number
                    stopByWithheld:
                      description: Ends the stage when three steps together have not
                        lowered the misfit of the withheld shots by a tenth.
                      type: boolean
                    tolerance:
                      description: The stage has converged when the misfit has fallen
                        to this fraction of its value at the stage's start.
                      exclusiveMaximum: true
                      maximum: 1
                      minimum: 0
                      type: number
                  required:
                  - duration
                  - pulse
                  type: object
                  x-kubernetes-validations:
                  - message: give regularizationRatio or regularizationFactor, not
                      both
                    rule: '!(has(self.regularizationRatio) && has(self.regularizationFactor))'
                  - message: finalRegularizationRatio needs regularizationRatio
                    rule: '!has(self.finalRegularizationRatio) || has(self.regularizationRatio)'
                maxItems: 32
                minItems: 1
                type: array
                x-kubernetes-list-type: atomic
              domain:
                description: The box of ground to image, and its mesh. Needed unless
                  the model comes from the records.
                properties:
                  depth:
                    description: The depth of the box, in metres.
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  elementSize:
                    description: |-
                      The edge of an element, in metres. It must divide the length, width and depth.
                      Aim for 8 or more nodes per shortest wavelength; nodes lie elementSize / order apart.
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  order:
                    default: 2
                    description: The polynomial order of the elements.
                    enum:
                    - 2
                    - 4
                    format: int32
                    type: integer
                  pml:
                    default: {}
                    description: The perfectly matched layer, which absorbs waves
                      outside the sides and bottom of the box.
                    properties:
                      alpha:
                        default: 5
                        description: The real stretch at the outer edge, which damps
                          evanescent waves.
                        maximum: 100
                        minimum: 0
                        type: number
                      beta:
                        description: |-
                          The attenuation at the outer edge, in 1/s. Without it, the layer derives its damping and shifts its stretch in
                          frequency, which keeps it stable on layered ground. Giving it selects exactly the unshifted layer of Fathi, Kallivokas
                          and Poursartip (2015), in which waves can grow without bound where a stiff layer lies on a softer one.
                        exclusiveMinimum: true
                        minimum: 0
                        type: number
                      exponent:
                        default: 2
                        description: The degree of both profiles.
                        format: int32
                        maximum: 4
                        minimum: 1
                        type: integer
                      thickness:
                        description: |-
                          The thickness in metres: a whole number of elements, and at least 4 node spacings.
                          Default: 5 elements at order 2, and 3 at order 4.
                        exclusiveMinimum: true
                        minimum: 0
                        type: number
                    type: object
                  shotMargin:
                    description: |-
                      For a long, rolled line: an inversion solves each shot only this many metres along x beyond its stations, with the PML there.
                      Waves that would return from further away are lost. Default: the whole domain.
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  xRange:
                    description: The lowest and highest x, in metres.
                    items:
                      type: number
                    maxItems: 2
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: the lower limit must come first
                      rule: size(self) != 2 || self[0] <= self[1]
                  yRange:
                    description: The lowest and highest y, in metres.
                    items:
                      type: number
                    maxItems: 2
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: the lower limit must come first
                      rule: size(self) != 2 || self[0] <= self[1]
                required:
                - depth
                - elementSize
                - xRange
                - yRange
                type: object
              execution:
                default: {}
                description: The pods that run the solver on a cluster.
                properties:
                  affinity:
                    description: The pods' affinity, as in a pod's spec.
                    properties:
                      nodeAffinity:
                        description: Describes node affinity scheduling rules for
                          the pod.
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and adding
                              "weight" to the sum if the node matches the corresponding matchExpressions; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: |-
                                An empty preferred scheduling term matches all objects with implicit weight 0
                                (i.e. it's a no-op). A null preferred scheduling term matches no objects (i.e. is also a no-op).
                              properties:
                                preference:
                                  description: A node selector term, associated with
                                    the corresponding weight.
                                  properties:
                                    matchExpressions:
                                      description: A list of node selector requirements
                                        by node's labels.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: A list of node selector requirements
                                        by node's fields.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                  x-kubernetes-map-type: atomic
                                weight:
                                  description: Weight associated with matching the
                                    corresponding nodeSelectorTerm, in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - preference
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to an update), the system
                              may or may not try to eventually evict the pod from its node.
                            properties:
                              nodeSelectorTerms:
                                description: Required. A list of node selector terms.
                                  The terms are ORed.
                                items:
                                  description: |-
                                    A null or empty node selector term matches no objects. The requirements of
                                    them are ANDed.
                                    The TopologySelectorTerm type implements a subset of the NodeSelectorTerm.
                                  properties:
                                    matchExpressions:
                                      description: A list of node selector requirements
                                        by node's labels.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: A list of node selector requirements
                                        by node's fields.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                  x-kubernetes-map-type: atomic
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - nodeSelectorTerms
                            type: object
                            x-kubernetes-map-type: atomic
                        type: object
                      podAffinity:
                        description: Describes pod affinity scheduling rules (e.g.
                          co-locate this pod in the same node, zone, etc. as some
                          other pod(s)).
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and adding
                              "weight" to the sum if the node has pods which matches the corresponding podAffinityTerm; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: The weights of all of the matched WeightedPodAffinityTerm
                                fields are added per-node to find the most preferred
                                node(s)
                              properties:
                                podAffinityTerm:
                                  description: Required. A pod affinity term, associated
                                    with the corresponding weight.
                                  properties:
                                    labelSelector:
                                      description: |-
                                        A label query over a set of resources, in this case pods.
                                        If it's null, this PodAffinityTerm matches with no Pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: |-
                                        MatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                        Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: |-
                                        MismatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                        Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: |-
                                        A label query over the set of namespaces that the term applies to.
                                        The term is applied to the union of the namespaces selected by this field
                                        and the ones listed in the namespaces field.
                                        null selector and null or empty namespaces list means "this pod's namespace".
                                        An empty selector ({}) matches all namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: |-
                                        namespaces specifies a static list of namespace names that the term applies to.
                                        The term is applied to the union of the namespaces listed in this field
                                        and the ones selected by namespaceSelector.
                                        null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      description: |-
                                        This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                        the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                        whose value of the label with key topologyKey matches that of any node on which any of the
                                        selected pods is running.
                                        Empty topologyKey is not allowed.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: |-
                                    weight associated with matching the corresponding podAffinityTerm,
                                    in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to a pod label update), the
                              system may or may not try to eventually evict the pod from its node.
                              When there are multiple elements, the lists of nodes corresponding to each
                              podAffinityTerm are intersected, i.e. all terms must be satisfied.
                            items:
                              description: |-
                                Defines a set of pods (namely those matching the labelSelector
                                relative to the given namespace(s)) that this pod should be
                                co-located (affinity) or not co-located (anti-affinity) with,
                                where co-located is defined as running on a node whose value of
                                the label with key <topologyKey> matches that of any node on which
                                a pod of the set of pods is running
                              properties:
                                labelSelector:
                                  description: |-
                                    A label query over a set of resources, in this case pods.
                                    If it's null, this PodAffinityTerm matches with no Pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: |-
                                    MatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                    Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: |-
                                    MismatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                    Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: |-
                                    A label query over the set of namespaces that the term applies to.
                                    The term is applied to the union of the namespaces selected by this field
                                    and the ones listed in the namespaces field.
                                    null selector and null or empty namespaces list means "this pod's namespace".
                                    An empty selector ({}) matches all namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: |-
                                    namespaces specifies a static list of namespace names that the term applies to.
                                    The term is applied to the union of the namespaces listed in this field
                                    and the ones selected by namespaceSelector.
                                    null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  description: |-
                                    This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                    the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                    whose value of the label with key topologyKey matches that of any node on which any of the
                                    selected pods is running.
                                    Empty topologyKey is not allowed.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                      podAntiAffinity:
                        description: Describes pod anti-affinity scheduling rules
                          (e.g. avoid putting this pod in the same node, zone, etc.
                          as some other pod(s)).
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the anti-affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling anti-affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and subtracting
                              "weight" from the sum if the node has pods which matches the corresponding podAffinityTerm; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: The weights of all of the matched WeightedPodAffinityTerm
                                fields are added per-node to find the most preferred
                                node(s)
                              properties:
                                podAffinityTerm:
                                  description: Required. A pod affinity term, associated
                                    with the corresponding weight.
                                  properties:
                                    labelSelector:
                                      description: |-
                                        A label query over a set of resources, in this case pods.
                                        If it's null, this PodAffinityTerm matches with no Pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: |-
                                        MatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                        Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: |-
                                        MismatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                        Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: |-
                                        A label query over the set of namespaces that the term applies to.
                                        The term is applied to the union of the namespaces selected by this field
                                        and the ones listed in the namespaces field.
                                        null selector and null or empty namespaces list means "this pod's namespace".
                                        An empty selector ({}) matches all namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: |-
                                        namespaces specifies a static list of namespace names that the term applies to.
                                        The term is applied to the union of the namespaces listed in this field
                                        and the ones selected by namespaceSelector.
                                        null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      description: |-
                                        This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                        the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                        whose value of the label with key topologyKey matches that of any node on which any of the
                                        selected pods is running.
                                        Empty topologyKey is not allowed.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: |-
                                    weight associated with matching the corresponding podAffinityTerm,
                                    in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the anti-affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the anti-affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to a pod label update), the
                              system may or may not try to eventually evict the pod from its node.
                              When there are multiple elements, the lists of nodes corresponding to each
                              podAffinityTerm are intersected, i.e. all terms must be satisfied.
                            items:
                              description: |-
                                Defines a set of pods (namely those matching the labelSelector
                                relative to the given namespace(s)) that this pod should be
                                co-located (affinity) or not co-located (anti-affinity) with,
                                where co-located is defined as running on a node whose value of
                                the label with key <topologyKey> matches that of any node on which
                                a pod of the set of pods is running
                              properties:
                                labelSelector:
                                  description: |-
                                    A label query over a set of resources, in this case pods.
                                    If it's null, this PodAffinityTerm matches with no Pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: |-
                                    MatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                    Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: |-
                                    MismatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                    Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: |-
                                    A label query over the set of namespaces that the term applies to.
                                    The term is applied to the union of the namespaces selected by this field
                                    and the ones listed in the namespaces field.
                                    null selector and null or empty namespaces list means "this pod's namespace".
                                    An empty selector ({}) matches all namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: |-
                                    namespaces specifies a static list of namespace names that the term applies to.
                                    The term is applied to the union of the namespaces listed in this field
                                    and the ones selected by namespaceSelector.
                                    null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  description: |-
                                    This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                    the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                    whose value of the label with key topologyKey matches that of any node on which any of the
                                    selected pods is running.
                                    Empty topologyKey is not allowed.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                    type: object
                  backoffLimit:
                    default: 6
                    description: How many crashes and hangs are retried with no new
                      checkpoint in between. Evictions, preemptions and lost nodes
                      do not count.
                    format: int32
                    maximum: 1000
                    minimum: 0
                    type: integer
                  deadline:
                    description: When the run is suspended, after the iteration under
                      way and with its result so far written.
                    format: date-time
                    type: string
                  fsGroup:
                    description: 'The group that owns the volume. Runs that share
                      a claim must agree on it. Default: the operator''s setting.'
                    format: int64
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  hangTimeoutSeconds:
                    default: 600
                    description: How long the solver may go without a time step before
                      it counts as hung.
                    format: int32
                    minimum: 10
                    type: integer
                  image:
                    description: 'The solver''s image. Default: the operator''s own,
                      which a planning pod always uses.'
                    maxLength: 1024
                    type: string
                  imagePullSecrets:
                    description: Secrets in the run's namespace with which to pull
                      the solver's image and the planning pod's.
                    items:
                      description: |-
                        LocalObjectReference contains enough information to let you locate the
                        referenced object inside the same namespace.
                      properties:
                        name:
                          default: ""
                          description: |-
                            Name of the referent.
                            This field is effectively required, but due to backwards compatibility is
                            allowed to be empty. Instances of this type with an empty value here are
                            almost certainly wrong.
                            More info: https://kubernetes.io/docs/concepts/overview/working-with-objects/names/#names
                          type: string
                      type: object
                      x-kubernetes-map-type: atomic
                    maxItems: 16
                    type: array
                    x-kubernetes-list-type: atomic
                  leader:
                    description: Where the first pod runs, such as on nodes that are
                      not spot. Each field that is given replaces the one above.
                    properties:
                      nodeSelector:
                        additionalProperties:
                          type: string
                        description: The labels that its node must have.
                        type: object
                      tolerations:
                        description: The taints that it tolerates.
                        items:
                          description: |-
                            The pod this Toleration is attached to tolerates any taint that matches
                            the triple <key,value,effect> using the matching operator <operator>.
                          properties:
                            effect:
                              description: |-
                                Effect indicates the taint effect to match. Empty means match all taint effects.
                                When specified, allowed values are NoSchedule, PreferNoSchedule and NoExecute.
                              type: string
                            key:
                              description: |-
                                Key is the taint key that the toleration applies to. Empty means match all taint keys.
                                If the key is empty, operator must be Exists; this combination means to match all values and all keys.
                              type: string
                            operator:
                              description: |-
                                Operator represents a key's relationship to the value.
                                Valid operators are Exists, Equal, Lt, and Gt. Defaults to Equal.
                                Exists is equivalent to wildcard for value, so that a pod can
                                tolerate all taints of a particular category.
                                Lt and Gt perform numeric comparisons (requires feature gate TaintTolerationComparisonOperators).
                              type: string
                            tolerationSeconds:
                              description: |-
                                TolerationSeconds represents the period of time the toleration (which must be
                                of effect NoExecute, otherwise this field is ignored) tolerates the taint. By default,
                                it is not set, which means tolerate the taint forever (do not evict). Zero and
                                negative values will be treated as 0 (evict immediately) by the system.
                              format: int64
                              type: integer
                            value:
                              description: |-
                                Value is the taint value the toleration matches to.
                                If the operator is Exists, the value should be empty, otherwise just a regular string.
                              type: string
                          type: object
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                    type: object
                  maxCoreHours:
                    description: The run is suspended likewise once status.coreHours
                      reaches this.
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  maxPods:
                    description: |-
                      The most pods. The gang grows from pods to as many as the plan has work for. It starts without those that find no node,
                      as with minPods. Default: pods.
                    format: int32
                    maximum: 1024
                    minimum: 1
                    type: integer
                  minPods:
                    description: |-
                      The fewest pods to start with, if the scheduler finds no node for the rest. When one of those gets a node, the gang
                      restarts with it after the next iteration. The pods are sized for this number. Default: pods.
                    format: int32
                    minimum: 1
                    type: integer
                  nodeSelector:
                    additionalProperties:
                      type: string
                    description: The labels that a pod's node must have.
                    type: object
                  podAnnotations:
                    additionalProperties:
                      type: string
                    description: Annotations for the pods. They override the defaults,
                      which ask autoscalers not to disturb the pods.
                    maxProperties: 64
                    type: object
                  podLabels:
                    additionalProperties:
                      type: string
                    description: Labels for the pods. The run's own labels are not
                      copied to them.
                    maxProperties: 64
                    type: object
                  pods:
                    default: 1
                    description: |-
                      The number of pods. Their pods × ranksPerPod MPI ranks share out the shots first, and divide
                      a shot's mesh where that is faster or memory demands it.
                    format: int32
                    maximum: 1024
                    minimum: 1
                    type: integer
                  priorityClassName:
                    description: The pods' priority class.
                    maxLength: 253
                    type: string
                  queueName:
                    description: A Kueue LocalQueue, which admits each gang as one
                      pod group.
                    maxLength: 63
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                  ranksPerPod:
                    default: 1
                    description: The MPI ranks in each pod. They share its CPU limit,
                      or else its CPU request, equally as threads.
                    format: int32
                    maximum: 256
                    minimum: 1
                    type: integer
                  requireOneZone:
                    description: |-
                      Whether the workers must run in the first pod's zone, which needs nodes that name their zone. Otherwise they only prefer it.
                      Default: the operator's setting.
                    type: boolean
                  resources:
                    description: 'The resources of each pod. Default: requests of
                      one CPU per rank and of the memory that the plan needs.'
                    properties:
                      limits:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                          x-kubernetes-int-or-string: true
                        description: What the pod may not exceed. A CPU limit sets
                          the number of threads.
                        type: object
                      requests:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                          x-kubernetes-int-or-string: true
                        description: What the scheduler sets aside. Without a CPU
                          limit, the CPU request sets the number of threads.
                        type: object
                    type: object
                  retry:
                    description: Any text. Changing it tries a failed run again, and
                      does nothing to any other.
                    maxLength: 256
                    type: string
                  runAsUser:
                    description: 'The user that the pods run as: any but root. Default:
                      the image''s.'
                    format: int64
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  schedulerName:
                    description: The scheduler that places the pods.
                    maxLength: 253
                    type: string
                  startTimeoutSeconds:
                    default: 900
                    description: |-
                      How long a gang may hold nodes without starting, from when its first pod is scheduled.
                      Its pods are then removed, and created again after a pause.
                    format: int32
                    minimum: 1
                    type: integer
                  tolerations:
                    description: The taints that the pods tolerate. Unless given here,
                      a pod leaves an unreachable node after 30 s.
                    items:
                      description: |-
                        The pod this Toleration is attached to tolerates any taint that matches
                        the triple <key,value,effect> using the matching operator <operator>.
                      properties:
                        effect:
                          description: |-
                            Effect indicates the taint effect to match. Empty means match all taint effects.
                            When specified, allowed values are NoSchedule, PreferNoSchedule and NoExecute.
                          type: string
                        key:
                          description: |-
                            Key is the taint key that the toleration applies to. Empty means match all taint keys.
                            If the key is empty, operator must be Exists; this combination means to match all values and all keys.
                          type: string
                        operator:
                          description: |-
                            Operator represents a key's relationship to the value.
                            Valid operators are Exists, Equal, Lt, and Gt. Defaults to Equal.
                            Exists is equivalent to wildcard for value, so that a pod can
                            tolerate all taints of a particular category.
                            Lt and Gt perform numeric comparisons (requires feature gate TaintTolerationComparisonOperators).
                          type: string
                        tolerationSeconds:
                          description: |-
                            TolerationSeconds represents the period of time the toleration (which must be
                            of effect NoExecute, otherwise this field is ignored) tolerates the taint. By default,
                            it is not set, which means tolerate the taint forever (do not evict). Zero and
                            negative values will be treated as 0 (evict immediately) by the system.
                          format: int64
                          type: integer
                        value:
                          description: |-
                            Value is the taint value the toleration matches to.
                            If the operator is Exists, the value should be empty, otherwise just a regular string.
                          type: string
                      type: object
                    maxItems: 64
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
                x-kubernetes-validations:
                - message: maxPods may not be less than pods
                  rule: '!has(self.maxPods) || self.maxPods >= self.?pods.orValue(1)'
                - message: minPods may not exceed pods
                  rule: '!has(self.minPods) || self.minPods <= self.?pods.orValue(1)'
              initialModel:
                description: 'The ground that the inversion starts from. Default:
                  fromRecords.'
                properties:
                  file:
                    description: A model.npz, on any mesh, relative to the inputs.
                      It is interpolated, and constant beyond its edges.
                    maxLength: 1024
                    minLength: 1
                    type: string
                  fromRecords:
                    description: Layers that are fitted to observations.records, which
                      also gives the result error bars. Only for initialModel.
                    properties:
                      band:
                        description: 'The frequencies that are fitted, in Hz. Default:
                          those at which the waves are coherent.'
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                      density:
                        description: 'The density of each layer that has none of its
                          own, in kg/m³. Default: within about 5 % of what is usual
                          at its Vs.'
                        maximum: 4000
                        minimum: 500
                        type: number
                      layers:
                        description: The layers that are known to be there, from the
                          surface down. The fit may divide one; its parts keep its
                          limits.
                        items:
                          description: KnownLayer limits one layer.
                          properties:
                            density:
                              description: Its density, in kg/m³.
                              maximum: 4000
                              minimum: 500
                              type: number
                            top:
                              description: The depth of its top, in metres. The first
                                layer's is 0.
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                              x-kubernetes-list-type: atomic
                              x-kubernetes-validations:
                              - message: the lower limit must come first
                                rule: size(self) != 2 || self[0] <= self[1]
                            vs:
                              description: Its shear-wave speed, in m/s, which is
                                then the same from its top to its bottom.
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                              x-kubernetes-list-type: atomic
                              x-kubernetes-validations:
                              - message: the lower limit must come first
                                rule: size(self) != 2 || self[0] <= self[1]
                          type: object
                        maxItems: 7
                        minItems: 1
                        type: array
                        x-kubernetes-list-type: atomic
                      poisson:
                        description: Poisson's ratio above the water table.
                        maximum: 0.49
                        minimum: 0
                        type: number
                      q:
                        description: 'Limits on the quality factor, within 3 to 100.
                          Each layer has its own. Default: that of spec.attenuation,
                          or else found from the records.'
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                      seed:
                        description: Another seed gives other random starts and another
                          ensemble.
                        format: int64
                        type: integer
                      waterTable:
                        description: The depth of the water table, in metres. The
                          Vp of the saturated ground below it is found from the records.
                          Give a great depth for dry ground.
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                    type: object
                  fromRun:
                    description: The name of another run whose result is the model,
                      on any mesh. Only for initialModel.
                    maxLength: 63
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                  inclusions:
                    description: Ellipsoids of other material. Where they overlap,
                      the later one wins.
                    items:
                      description: Inclusion is an ellipsoid whose axes lie along
                        x, y and depth.
                      properties:
                        center:
                          description: The x, y and depth of the centre, in metres.
                          items:
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                          x-kubernetes-list-type: atomic
                        density:
                          description: The density, in kg/m³. It is not inverted for.
                          maximum: 25000
                          minimum: 10
                          type: number
                        lambdaMPa:
                          description: The first Lamé parameter λ, in MPa.
                          minimum: 0
                          type: number
                        muMPa:
                          description: The shear modulus μ, in MPa.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        radii:
                          description: The radii along x, y and depth, in metres.
                          items:
                            exclusiveMinimum: true
                            minimum: 0
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                          x-kubernetes-list-type: atomic
                        vp:
                          description: The compression-wave speed, in m/s.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        vs:
                          description: The shear-wave speed, in m/s.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      required:
                      - center
                      - density
                      - radii
                      type: object
                      x-kubernetes-validations:
                      - message: give either lambdaMPa and muMPa, or vs and vp
                        rule: 'has(self.muMPa) ? has(self.lambdaMPa) && !has(self.vs)
                          && !has(self.vp) : has(self.vs) && has(self.vp) && !has(self.lambdaMPa)'
                      - fieldPath: .vp
                        message: vp must be at least √2 times vs, or Poisson's ratio
                          is negative
                        rule: '!has(self.vs) || !has(self.vp) || self.vp * self.vp
                          >= 2.0 * self.vs * self.vs'
                    maxItems: 256
                    type: array
                    x-kubernetes-list-type: atomic
                  layers:
                    description: Uniform horizontal layers from the surface down.
                      A node on a boundary belongs to the upper layer.
                    items:
                      description: Layer is a material that reaches from its top to
                        the next layer's.
                      properties:
                        density:
                          description: The density, in kg/m³. It is not inverted for.
                          maximum: 25000
                          minimum: 10
                          type: number
                        lambdaMPa:
                          description: The first Lamé parameter λ, in MPa.
                          minimum: 0
                          type: number
                        muMPa:
                          description: The shear modulus μ, in MPa.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        top:
                          description: The depth of the layer's top, in metres.
                          minimum: 0
                          type: number
                        vp:
                          description: The compression-wave speed, in m/s.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        vs:
                          description: The shear-wave speed, in m/s.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      required:
                      - density
                      - top
                      type: object
                      x-kubernetes-validations:
                      - message: give either lambdaMPa and muMPa, or vs and vp
                        rule: 'has(self.muMPa) ? has(self.lambdaMPa) && !has(self.vs)
                          && !has(self.vp) : has(self.vs) && has(self.vp) && !has(self.lambdaMPa)'
                      - fieldPath: .vp
                        message: vp must be at least √2 times vs, or Poisson's ratio
                          is negative
                        rule: '!has(self.vs) || !has(self.vp) || self.vp * self.vp
                          >= 2.0 * self.vs * self.vs'
                    maxItems: 256
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: the first layer's top must be 0
                      rule: size(self) == 0 || self[0].top == 0.0
                  profile:
                    description: Materials at increasing depths. λ, μ and density
                      are linear between them and constant beyond.
                    items:
                      description: ProfilePoint is the material at one depth.
                      properties:
                        density:
                          description: The density, in kg/m³. It is not inverted for.
                          maximum: 25000
                          minimum: 10
                          type: number
                        depth:
                          description: The depth, in metres.
                          minimum: 0
                          type: number
                        lambdaMPa:
                          description: The first Lamé parameter λ, in MPa.
                          minimum: 0
                          type: number
                        muMPa:
                          description: The shear modulus μ, in MPa.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        vp:
                          description: The compression-wave speed, in m/s.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        vs:
                          description: The shear-wave speed, in m/s.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      required:
                      - density
                      - depth
                      type: object
                      x-kubernetes-validations:
                      - message: give either lambdaMPa and muMPa, or vs and vp
                        rule: 'has(self.muMPa) ? has(self.lambdaMPa) && !has(self.vs)
                          && !has(self.vp) : has(self.vs) && has(self.vp) && !has(self.lambdaMPa)'
                      - fieldPath: .vp
                        message: vp must be at least √2 times vs, or Poisson's ratio
                          is negative
                        rule: '!has(self.vs) || !has(self.vp) || self.vp * self.vp
                          >= 2.0 * self.vs * self.vs'
                    maxItems: 2048
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  voids:
                    description: Ellipsoids that are empty or full of water. They
                      win over all else. A model that is inverted from can have none.
                    items:
                      description: Void is an ellipsoid whose axes lie along x, y
                        and depth. It must lie wholly below the surface.
                      properties:
                        center:
                          description: The x, y and depth of the centre, in metres.
                          items:
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                          x-kubernetes-list-type: atomic
                        flooded:
                          description: It is full of water. In dry ground the water's
                            Vp is no more than that of the ground.
                          type: boolean
                        radii:
                          description: The radii along x, y and depth, in metres.
                          items:
                            exclusiveMinimum: true
                            minimum: 0
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                          x-kubernetes-list-type: atomic
                      required:
                      - center
                      - radii
                      type: object
                    maxItems: 256
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
                x-kubernetes-validations:
                - message: give exactly one of layers, profile, file, fromRun and
                    fromRecords
                  rule: '[has(self.layers), has(self.profile), has(self.file), has(self.fromRun),
                    has(self.fromRecords)].exists_one(given, given)'
                - message: inclusions cannot go with fromRecords
                  rule: '!has(self.fromRecords) || !has(self.inclusions)'
              inputs:
                description: Where the files that the spec names are found on a cluster.
                properties:
                  bucket:
                    description: A folder in a bucket, as s3://BUCKET/PREFIX, gs://BUCKET/PREFIX
                      or azblob://CONTAINER/PREFIX. The first pod reads only the files
                      that the spec names, through spec.objectStore.
                    maxLength: 700
                    pattern: ^s3://[A-Za-z0-9][-A-Za-z0-9._]{1,254}(/[^?#$\x00-\x1f]*)?$|^(gs|azblob)://[a-z0-9][-a-z0-9._]{1,254}(/[^?#$\x00-\x1f]*)?$
                    type: string
                  claimName:
                    description: An existing claim. The first pod mounts it read-only.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                  proxy:
                    description: An HTTP proxy for the download, as http://HOST:PORT.
                      The Secret may hold its proxyUsername and proxyPassword.
                    maxLength: 300
                    pattern: ^https?://[^/@?# ]+:[0-9]{1,5}/?$
                    type: string
                  secretName:
                    description: |-
                      A Secret for the download, with a bearer token under the key token, or with username and password.
                      Its ca.crt, if any, is trusted as well as the public authorities.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                  sha256:
                    description: The SHA-256 of the file at url, in hexadecimal, as
                      sha256sum prints it.
                    pattern: ^[0-9a-fA-F]{64}$
                    type: string
                  subPath:
                    description: 'A folder within the claim, the bucket or the download.
                      Default: its root.'
                    maxLength: 1024
                    type: string
                    x-kubernetes-validations:
                    - message: must be a relative path without ..
                      rule: '!self.startsWith(''/'') && !(''/'' + self + ''/'').contains(''/../'')'
                  url:
                    description: |-
                      The HTTPS address of a zip, tar or gzipped tar file, or of a single file, which keeps its name.
                      It is downloaded once, to the run's volume.
                    maxLength: 4096
                    type: string
                    x-kubernetes-validations:
                    - message: must be https://HOST/PATH without spaces; credentials
                        go in secretName
                      rule: self.matches('^https://[^/@?# ]+/[^ ]+$') && isURL(self)
                type: object
                x-kubernetes-validations:
                - message: give exactly one of claimName and url, or else bucket
                  rule: '[has(self.claimName), has(self.url), has(self.bucket)].exists_one(given,
                    given)'
                - message: url and sha256 go together
                  rule: has(self.url) == has(self.sha256)
                - message: secretName is only for url, as is proxy
                  rule: has(self.url) || !has(self.secretName) && !has(self.proxy)
              objectStore:
                description: 'The store of every bucket that the run uses on a cluster.
                  Default: the operator''s setting.'
                properties:
                  account:
                    description: 'The storage account of an azblob:// container. Default:
                      the Secret''s AZURE_STORAGE_ACCOUNT.'
                    pattern: ^[a-z0-9]{3,24}$
                    type: string
                  endpoint:
                    description: 'The store''s address. Default: Amazon''s, Google''s
                      or Azure''s, as the bucket''s URL says.'
                    maxLength: 300
                    pattern: ^https?://[^/@?#$ ]+/?$
                    type: string
                  region:
                    description: 'The region of an s3:// bucket. Default: that of
                      the Secret or the workload identity, or else us-east-1.'
                    pattern: ^[-A-Za-z0-9_]{1,64}$
                    type: string
                  secretName:
                    description: |-
                      A Secret whose keys become the first pod's variables, such as AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, GOOGLE_CREDENTIALS, or AZURE_STORAGE_KEY.
                      Its ca.crt, if any, is trusted as well as the public authorities.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                  serviceAccountName:
                    description: A service account for the first pod, whose workload
                      identity gives the credentials.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                type: object
              observations:
                description: The records to fit. Needed only to invert.
                properties:
                  boreholes:
                    description: Boreholes that bind the ground, each at its own place,
                      unless the records contradict it. Those of report.boreholes
                      are only a check.
                    items:
                      description: Borehole is a log of Vs, a depth to rock, a depth
                        to water, or several of those.
                      properties:
                        at:
                          description: 'Its easting and northing, in the coordinates
                            of the records. Default: as its AGS4 file says.'
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                        depthError:
                          description: 'The standard deviation of the two depths,
                            in metres. Default: 0.3.'
                          maximum: 100
                          minimum: 0.01
                          type: number
                        file:
                          description: A table of depth and Vs, or of each layer's
                            top, bottom and Vs, or an AGS4 file with a hole of this
                            name. It takes the place of log.
                          maxLength: 1024
                          minLength: 1
                          type: string
                        log:
                          description: The speeds at increasing depths. Give a depth
                            twice for a step.
                          items:
                            description: LogPoint is one reading in a borehole.
                            properties:
                              depth:
                                description: The depth, in metres.
                                maximum: 10000
                                minimum: 0
                                type: number
                              vs:
                                description: The shear-wave speed, in m/s.
                                maximum: 20000
                                minimum: 10
                                type: number
                            required:
                            - depth
                            - vs
                            type: object
                          maxItems: 1024
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                        name:
                          description: 'Its name: letters, digits, - and _.'
                          maxLength: 63
                          pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                          type: string
                        rockDepth:
                          description: 'The depth from which Vs is report.rockVs or
                            more, in metres. Default: as an AGS4 file says.'
                          maximum: 10000
                          minimum: 0.05
                          type: number
                        vsError:
                          description: 'The standard deviation of the log''s Vs, as
                            a share of it. Default: 0.08.'
                          maximum: 1
                          minimum: 0.005
                          type: number
                        waterDepth:
                          description: 'The depth of the water table, in metres. Default:
                            as an AGS4 file says.'
                          maximum: 10000
                          minimum: 0.05
                          type: number
                      required:
                      - name
                      type: object
                    maxItems: 12
                    type: array
                    x-kubernetes-list-type: atomic
                  curves:
                    description: 'Dispersion curves from elsewhere: tables of frequency
                      and phase velocity, or targets of Dinver''s.'
                    items:
                      description: Path is a file relative to the inputs.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 8
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  dropShots:
                    description: Shots to leave out altogether, each with all its
                      blows. They go by their own names, or by that of one of their
                      files.
                    items:
                      description: Path is a file relative to the inputs.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 4096
                    type: array
                    x-kubernetes-list-type: atomic
                  geometry:
                    description: Tables of positions that replace those in the records'
                      headers, and the frame of the domain.
                    properties:
                      epsg:
                        description: The EPSG code of the projected coordinate system
                          that the positions are in, such as 32612 for UTM zone 12
                          north. The map files carry it.
                        format: int32
                        maximum: 32766
                        minimum: 2000
                        type: integer
                      feet:
                        description: Says that the positions are in feet, though no
                          header or column does.
                        type: boolean
                      frame:
                        description: 'Where the domain''s x and y lie on the map.
                          Default: x along the survey.'
                        properties:
                          azimuth:
                            description: The direction of x, in degrees clockwise
                              from north. 90 keeps the map's axes.
                            maximum: 360
                            minimum: -360
                            type: number
                          origin:
                            description: The easting and northing of x = y = 0, in
                              metres.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                            x-kubernetes-list-type: atomic
                        required:
                        - azimuth
                        - origin
                        type: object
                      receivers:
                        description: A table with a row for each receiver.
                        maxLength: 1024
                        minLength: 1
                        type: string
                      scale:
                        description: Multiplies every easting and northing, to correct
                          a coordinate scalar. With it, even as 1, the units are never
                          mended.
                        maximum: 1000000
                        minimum: 1e-06
                        type: number
                      shots:
                        description: A table with a row for each shot.
                        maxLength: 1024
                        minLength: 1
                        type: string
                      table:
                        description: 'A table of sources and receivers together: a
                          row for each trace, or for each station.'
                        maxLength: 1024
                        minLength: 1
                        type: string
                    type: object
                  mend:
                    description: |-
                      Corrects the crew's mistakes that the records prove, such as a reversed channel or a late trigger, and leaves out noisy channels.
                      Either way they are warned of. Default: true if the model comes from the records, and otherwise false.
                    type: boolean
                  noise:
                    description: |-
                      Folders of ambient noise, one for each array or single station. The positions are in the headers, or in a table within the folder.
                      This and the next three need a model from the records.
                    items:
                      description: Path is a file relative to the inputs.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 16
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  picks:
                    description: 'First arrivals in pyGIMLi''s format. Default: they
                      are picked in the records.'
                    maxLength: 1024
                    minLength: 1
                    type: string
                  records:
                    description: |-
                      Field records: SEG-2, SEG-Y, SEG-D, SU, SAC, MiniSEED or text. Blows at one position into one spread are stacked into a shot,
                      which is named after its first file. If spec.shots is given, the files are instead taken one for each
                      of those shots, in order, with channels numbered as spec.receivers are.
                    items:
                      description: Records are files that share their overrides. What
                        is left out is taken from their headers.
                      properties:
                        azimuth:
                          description: |-
                            The direction of the geophones' x, in degrees clockwise from north. Channels of no known component are then horizontal,
                            and each pair of horizontal channels is rotated to the domain's axes. Default: along the domain's x.
                          maximum: 360
                          minimum: -360
                          type: number
                        blow:
                          description: |-
                            The source. Horizontal blows from opposite ends of one beam are subtracted. Default: Down.
                            With a model of your own, the depths and directions in headers and tables count only if this or one of the next three is given.
                          enum:
                          - Down
                          - AlongX
                          - AlongY
                          - Explosion
                          type: string
                        blowAzimuth:
                          description: The direction of a horizontal blow, in degrees
                            clockwise from north. It takes the place of blow.
                          maximum: 360
                          minimum: -360
                          type: number
                        component:
                          description: 'The direction that every channel records.
                            Default: as the headers say, or else Vertical.'
                          enum:
                          - AlongX
                          - AlongY
                          - Vertical
                          type: string
                        delay:
                          description: The time from the trigger to the first sample,
                            in seconds. It is negative if recording began earlier.
                          type: number
                        dropChannels:
                          description: Channels to leave out. Dead ones are left out
                            anyway.
                          items:
                            format: int32
                            type: integer
                          maxItems: 4096
                          type: array
                          x-kubernetes-list-type: atomic
                        duration:
                          description: 'The time that is kept after each of those
                            shots, in seconds. Default: 2.'
                          maximum: 60
                          minimum: 0.01
                          type: number
                        files:
                          description: Files, folders, zips, or patterns such as line1/*.dat,
                            relative to the inputs.
                          items:
                            description: Path is a file relative to the inputs.
                            maxLength: 1024
                            minLength: 1
                            type: string
                          maxItems: 4096
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                        gaugeLength:
                          description: Says that the channels lie in order along a
                            fibre, and record its strain or strain rate over this
                            length, in metres.
                          maximum: 1000
                          minimum: 0.01
                          type: number
                        keepClipped:
                          description: Keeps clipped traces, which are otherwise left
                            out.
                          type: boolean
                        offset:
                          description: How far the source lies before the first geophone,
                            in metres. It is negative within the spread or past its
                            end.
                          type: number
                        offsets:
                          description: An offset for each record, in the order of
                            the files. It takes the place of offset.
                          items:
                            type: number
                          maxItems: 4096
                          type: array
                          x-kubernetes-list-type: atomic
                        reverseChannels:
                          description: Channels that were wired or planted the wrong
                            way round.
                          items:
                            format: int32
                            type: integer
                          maxItems: 4096
                          type: array
                          x-kubernetes-list-type: atomic
                        sampleFormat:
                          description: How the 4-byte samples of SEG-Y and SU files
                            are encoded.
                          enum:
                          - IBM
                          - IEEE
                          - Int32
                          type: string
                        sampleInterval:
                          description: The time between samples, in seconds.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        scale:
                          description: Replaces the descaling factor. A negative one
                            reverses every channel.
                          type: number
                        shotTimes:
                          description: A table of the shots' times, by which continuous
                            SAC or MiniSEED records are cut.
                          maxLength: 1024
                          minLength: 1
                          type: string
                        spacing:
                          description: The distance from each geophone to the next,
                            in metres. They then lie along x, from 0, whatever the
                            headers say.
                          maximum: 1000
                          minimum: 0.001
                          type: number
                      required:
                      - files
                      type: object
                    maxItems: 256
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  synthetic:
                    description: Records computed from a known ground, against which
                      the model error is reported.
                    properties:
                      model:
                        description: The true ground.
                        properties:
                          file:
                            description: A model.npz, on any mesh, relative to the
                              inputs. It is interpolated, and constant beyond its
                              edges.
                            maxLength: 1024
                            minLength: 1
                            type: string
                          fromRecords:
                            description: Layers that are fitted to observations.records,
                              which also gives the result error bars. Only for initialModel.
                            properties:
                              band:
                                description: 'The frequencies that are fitted, in
                                  Hz. Default: those at which the waves are coherent.'
                                items:
                                  type: number
                                maxItems: 2
                                minItems: 2
                                type: array
                                x-kubernetes-list-type: atomic
                                x-kubernetes-validations:
                                - message: the lower limit must come first
                                  rule: size(self) != 2 || self[0] <= self[1]
                              density:
                                description: 'The density of each layer that has none
                                  of its own, in kg/m³. Default: within about 5 %
                                  of what is usual at its Vs.'
                                maximum: 4000
                                minimum: 500
                                type: number
                              layers:
                                description: The layers that are known to be there,
                                  from the surface down. The fit may divide one; its
                                  parts keep its limits.
                                items:
                                  description: KnownLayer limits one layer.
                                  properties:
                                    density:
                                      description: Its density, in kg/m³.
                                      maximum: 4000
                                      minimum: 500
                                      type: number
                                    top:
                                      description: The depth of its top, in metres.
                                        The first layer's is 0.
                                      items:
                                        type: number
                                      maxItems: 2
                                      minItems: 2
                                      type: array
                                      x-kubernetes-list-type: atomic
                                      x-kubernetes-validations:
                                      - message: the lower limit must come first
                                        rule: size(self) != 2 || self[0] <= self[1]
                                    vs:
                                      description: Its shear-wave speed, in m/s, which
                                        is then the same from its top to its bottom.
                                      items:
                                        type: number
                                      maxItems: 2
                                      minItems: 2
                                      type: array
                                      x-kubernetes-list-type: atomic
                                      x-kubernetes-validations:
                                      - message: the lower limit must come first
                                        rule: size(self) != 2 || self[0] <= self[1]
                                  type: object
                                maxItems: 7
                                minItems: 1
                                type: array
                                x-kubernetes-list-type: atomic
                              poisson:
                                description: Poisson's ratio above the water table.
                                maximum: 0.49
                                minimum: 0
                                type: number
                              q:
                                description: 'Limits on the quality factor, within
                                  3 to 100. Each layer has its own. Default: that
                                  of spec.attenuation, or else found from the records.'
                                items:
                                  type: number
                                maxItems: 2
                                minItems: 2
                                type: array
                                x-kubernetes-list-type: atomic
                                x-kubernetes-validations:
                                - message: the lower limit must come first
                                  rule: size(self) != 2 || self[0] <= self[1]
                              seed:
                                description: Another seed gives other random starts
                                  and another ensemble.
                                format: int64
                                type: integer
                              waterTable:
                                description: The depth of the water table, in metres.
                                  The Vp of the saturated ground below it is found
                                  from the records. Give a great depth for dry ground.
                                items:
                                  type: number
                                maxItems: 2
                                minItems: 2
                                type: array
                                x-kubernetes-list-type: atomic
                                x-kubernetes-validations:
                                - message: the lower limit must come first
                                  rule: size(self) != 2 || self[0] <= self[1]
                            type: object
                          fromRun:
                            description: The name of another run whose result is the
                              model, on any mesh. Only for initialModel.
                            maxLength: 63
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            type: string
                          inclusions:
                            description: Ellipsoids of other material. Where they
                              overlap, the later one wins.
                            items:
                              description: Inclusion is an ellipsoid whose axes lie
                                along x, y and depth.
                              properties:
                                center:
                                  description: The x, y and depth of the centre, in
                                    metres.
                                  items:
                                    type: number
                                  maxItems: 3
                                  minItems: 3
                                  type: array
                                  x-kubernetes-list-type: atomic
                                density:
                                  description: The density, in kg/m³. It is not inverted
                                    for.
                                  maximum: 25000
                                  minimum: 10
                                  type: number
                                lambdaMPa:
                                  description: The first Lamé parameter λ, in MPa.
                                  minimum: 0
                                  type: number
                                muMPa:
                                  description: The shear modulus μ, in MPa.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                                radii:
                                  description: The radii along x, y and depth, in
                                    metres.
                                  items:
                                    exclusiveMinimum: true
                                    minimum: 0
                                    type: number
                                  maxItems: 3
                                  minItems: 3
                                  type: array
                                  x-kubernetes-list-type: atomic
                                vp:
                                  description: The compression-wave speed, in m/s.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                                vs:
                                  description: The shear-wave speed, in m/s.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                              required:
                              - center
                              - density
                              - radii
                              type: object
                              x-kubernetes-validations:
                              - message: give either lambdaMPa and muMPa, or vs and
                                  vp
                                rule: 'has(self.muMPa) ? has(self.lambdaMPa) && !has(self.vs)
                                  && !has(self.vp) : has(self.vs) && has(self.vp)
                                  && !has(self.lambdaMPa)'
                              - fieldPath: .vp
                                message: vp must be at least √2 times vs, or Poisson's
                                  ratio is negative
                                rule: '!has(self.vs) || !has(self.vp) || self.vp *
                                  self.vp >= 2.0 * self.vs * self.vs'
                            maxItems: 256
                            type: array
                            x-kubernetes-list-type: atomic
                          layers:
                            description: Uniform horizontal layers from the surface
                              down. A node on a boundary belongs to the upper layer.
                            items:
                              description: Layer is a material that reaches from its
                                top to the next layer's.
                              properties:
                                density:
                                  description: The density, in kg/m³. It is not inverted
                                    for.
                                  maximum: 25000
                                  minimum: 10
                                  type: number
                                lambdaMPa:
                                  description: The first Lamé parameter λ, in MPa.
                                  minimum: 0
                                  type: number
                                muMPa:
                                  description: The shear modulus μ, in MPa.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                                top:
                                  description: The depth of the layer's top, in metres.
                                  minimum: 0
                                  type: number
                                vp:
                                  description: The compression-wave speed, in m/s.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                                vs:
                                  description: The shear-wave speed, in m/s.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                              required:
                              - density
                              - top
                              type: object
                              x-kubernetes-validations:
                              - message: give either lambdaMPa and muMPa, or vs and
                                  vp
                                rule: 'has(self.muMPa) ? has(self.lambdaMPa) && !has(self.vs)
                                  && !has(self.vp) : has(self.vs) && has(self.vp)
                                  && !has(self.lambdaMPa)'
                              - fieldPath: .vp
                                message: vp must be at least √2 times vs, or Poisson's
                                  ratio is negative
                                rule: '!has(self.vs) || !has(self.vp) || self.vp *
                                  self.vp >= 2.0 * self.vs * self.vs'
                            maxItems: 256
                            minItems: 1
                            type: array
                            x-kubernetes-list-type: atomic
                            x-kubernetes-validations:
                            - message: the first layer's top must be 0
                              rule: size(self) == 0 || self[0].top == 0.0
                          profile:
                            description: Materials at increasing depths. λ, μ and
                              density are linear between them and constant beyond.
                            items:
                              description: ProfilePoint is the material at one depth.
                              properties:
                                density:
                                  description: The density, in kg/m³. It is not inverted
                                    for.
                                  maximum: 25000
                                  minimum: 10
                                  type: number
                                depth:
                                  description: The depth, in metres.
                                  minimum: 0
                                  type: number
                                lambdaMPa:
                                  description: The first Lamé parameter λ, in MPa.
                                  minimum: 0
                                  type: number
                                muMPa:
                                  description: The shear modulus μ, in MPa.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                                vp:
                                  description: The compression-wave speed, in m/s.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                                vs:
                                  description: The shear-wave speed, in m/s.
                                  exclusiveMinimum: true
                                  minimum: 0
                                  type: number
                              required:
                              - density
                              - depth
                              type: object
                              x-kubernetes-validations:
                              - message: give either lambdaMPa and muMPa, or vs and
                                  vp
                                rule: 'has(self.muMPa) ? has(self.lambdaMPa) && !has(self.vs)
                                  && !has(self.vp) : has(self.vs) && has(self.vp)
                                  && !has(self.lambdaMPa)'
                              - fieldPath: .vp
                                message: vp must be at least √2 times vs, or Poisson's
                                  ratio is negative
                                rule: '!has(self.vs) || !has(self.vp) || self.vp *
                                  self.vp >= 2.0 * self.vs * self.vs'
                            maxItems: 2048
                            minItems: 1
                            type: array
                            x-kubernetes-list-type: atomic
                          voids:
                            description: Ellipsoids that are empty or full of water.
                              They win over all else. A model that is inverted from
                              can have none.
                            items:
                              description: Void is an ellipsoid whose axes lie along
                                x, y and depth. It must lie wholly below the surface.
                              properties:
                                center:
                                  description: The x, y and depth of the centre, in
                                    metres.
                                  items:
                                    type: number
                                  maxItems: 3
                                  minItems: 3
                                  type: array
                                  x-kubernetes-list-type: atomic
                                flooded:
                                  description: It is full of water. In dry ground
                                    the water's Vp is no more than that of the ground.
                                  type: boolean
                                radii:
                                  description: The radii along x, y and depth, in
                                    metres.
                                  items:
                                    exclusiveMinimum: true
                                    minimum: 0
                                    type: number
                                  maxItems: 3
                                  minItems: 3
                                  type: array
                                  x-kubernetes-list-type: atomic
                              required:
                              - center
                              - radii
                              type: object
                            maxItems: 256
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                        x-kubernetes-validations:
                        - message: fromRun is only for initialModel
                          rule: '!has(self.fromRun)'
                        - message: fromRecords is only for initialModel
                          rule: '!has(self.fromRecords)'
                        - message: give exactly one of layers, profile, file, fromRun
                            and fromRecords
                          rule: '[has(self.layers), has(self.profile), has(self.file),
                            has(self.fromRun), has(self.fromRecords)].exists_one(given,
                            given)'
                        - message: inclusions cannot go with fromRecords
                          rule: '!has(self.fromRecords) || !has(self.inclusions)'
                      noise:
                        description: Gaussian noise added to the records. Give bandLevel
                          or level.
                        properties:
                          bandLevel:
                            description: |-
                              The root-mean-square of noise that lies wholly in the band that the stage compares, as a fraction of each trace's
                              root-mean-square in that band: 0.05 is 5 %, whatever the time step. It cannot go with level.
                            maximum: 1
                            minimum: 0
                            type: number
                          level:
                            default: 0
                            description: |-
                              The standard deviation of white noise on every time step, as a fraction of each trace's root-mean-square.
                              The part of it that lies in the signal's band falls as the step shrinks: 0.2 leaves 4 to 8 % there.
                            maximum: 1
                            minimum: 0
                            type: number
                          seed:
                            description: The same seed gives the same noise.
                            format: int64
                            type: integer
                        type: object
                        x-kubernetes-validations:
                        - message: give bandLevel or level, not both
                          rule: '!has(self.bandLevel) || self.level == 0.0'
                      pulses:
                        description: Pulses that drive the shots, in turn, instead
                          of each stage's. They stand for sources that are not known.
                        items:
                          description: Name labels a pulse or a shot. It becomes part
                            of file names.
                          maxLength: 63
                          pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                          type: string
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      refinement:
                        default: 2
                        description: How many times finer the mesh for the records
                          is. 1 flatters the inversion, whose own errors then cancel.
                        format: int32
                        maximum: 4
                        minimum: 1
                        type: integer
                    required:
                    - model
                    type: object
                  withhold:
                    description: |-
                      Shots to keep out of the inversion. Their fit is reported apart, and tests the result.
                      Default: none, but with a model from the records of four shots or more, the one at the median distance from its spread.
                    items:
                      description: Name labels a pulse or a shot. It becomes part
                        of file names.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                      type: string
                    maxItems: 256
                    type: array
                    x-kubernetes-list-type: set
                type: object
                x-kubernetes-validations:
                - message: give exactly one of synthetic and records, which noise,
                    curves or picks may join or stand for
                  rule: has(self.synthetic) != (has(self.records) || has(self.noise)
                    || has(self.curves) || has(self.picks))
                - message: geometry needs records
                  rule: '!has(self.geometry) || has(self.records)'
              optimizer:
                default: {}
                description: What is inverted for, and how.
                properties:
                  bounds:
                    description: |-
                      Limits that every iterate keeps. Those of what is not inverted for are ignored, but for vp with Vs alone.
                      The upper ones set the time step, so tight limits run faster. A limit not given reaches from a quarter of the
                      initial model's lowest modulus to 2.5 times its highest; for a speed, from 0.5 to 1.58 times.
                    properties:
                      lambdaMPa:
                        description: The lowest and highest λ, in MPa.
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: λ cannot be negative
                          rule: size(self) == 0 || self[0] >= 0.0
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                      muMPa:
                        description: The lowest and highest μ, in MPa.
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: μ must be positive
                          rule: size(self) == 0 || self[0] > 0.0
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                      vp:
                        description: |-
                          The lowest and highest compression-wave speed, in m/s. It holds also when Vs alone is inverted for:
                          Vp then follows Vs at the initial Vp/Vs, so Vs is held to where Vp stays within these limits.
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                      vs:
                        description: The lowest and highest shear-wave speed, in m/s.
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                    type: object
                  historySize:
                    default: 15
                    description: The number of past steps that L-BFGS remembers.
                    format: int32
                    maximum: 100
                    minimum: 1
                    type: integer
                  lambdaBiasIterations:
                    description: |-
                      For this many iterations λ's search direction leans on μ's, fully at first and linearly less.
                      It acts only when both are inverted for.
                    format: int32
                    maximum: 100000
                    minimum: 0
                    type: integer
                  parameters:
                    default:
                    - Lambda
                    - Mu
                    description: |-
                      The parameters to invert for: Lambda, Mu or both; Vs and Vp; or Vs alone, which keeps the initial Poisson's ratio.
                      With derived stages and no bounds, the default is Vs instead, or Mu if there is a water table. A cluster fills in [Lambda, Mu]
                      where the field is left out, so write [Mu, Lambda] to ask for both there.
                    items:
                      description: Parameter is a property of the ground that can
                        be inverted for.
                      enum:
                      - Lambda
                      - Mu
                      - Vs
                      - Vp
                      type: string
                    maxItems: 2
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: set
                    x-kubernetes-validations:
                    - message: must be [Lambda, Mu], [Lambda], [Mu], [Vs, Vp] or [Vs]
                      rule: self.all(p, p in ['Lambda', 'Mu']) || 'Vs' in self &&
                        self.all(p, p in ['Vs', 'Vp'])
                  preconditioner:
                    default: Illumination
                    description: |-
                      How gradients become steps. Illumination evens out the data's sensitivity, smooths, and favours changes
                      that keep Poisson's ratio. Mass is the plain inverse mass matrix of the published method, and converges more slowly.
                    enum:
                    - Illumination
                    - Mass
                    type: string
                  smoothing:
                    description: |-
                      The lengths over which gradients are smoothed along x, y and depth, in metres, as standard deviations.
                      Across a single line of receivers, give more than the domain's width.
                      Default: none with Mass. With Illumination they follow the wavelength, the sensitivity and the model's edges.
                    items:
                      minimum: 0
                      type: number
                    maxItems: 3
                    minItems: 3
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              pulses:
                description: The time histories that stages can drive the shots with.
                  Needed with continuation.
                items:
                  description: Pulse is a time history that scales a shot's load.
                    It starts at t = 0.
                  properties:
                    file:
                      description: A table of time and amplitude at even intervals,
                        relative to the inputs.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    gaussian:
                      description: The pulse exp(−((t − center) / width)²).
                      properties:
                        center:
                          description: The time of the peak, in seconds. Three widths
                            or more give a smooth start.
                          minimum: 0
                          type: number
                        width:
                          description: The time from the peak at which the pulse has
                            fallen to 1/e, in seconds.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      required:
                      - center
                      - width
                      type: object
                    name:
                      description: 'The name that stages refer to: letters, digits,
                        - and _.'
                      maxLength: 63
                      pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                      type: string
                    preset:
                      description: A Gaussian pulse of Fathi, Kallivokas and Poursartip
                        (2015), reaching 20, 30 or 40 Hz.
                      enum:
                      - p20
                      - p30
                      - p40
                      type: string
                    ricker:
                      description: A Ricker wavelet of peak 1.
                      properties:
                        center:
                          description: 'The time of the peak, in seconds. Default:
                            1.5 / frequency.'
                          minimum: 0
                          type: number
                        frequency:
                          description: The peak frequency, in Hz.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      required:
                      - frequency
                      type: object
                    sweep:
                      description: A linear frequency sweep of amplitude 1, as from
                        a vibrator.
                      properties:
                        duration:
                          description: The length of the sweep, in seconds.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        endFrequency:
                          description: The frequency at the end, in Hz.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        startFrequency:
                          description: The frequency at t = 0, in Hz.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        taper:
                          description: 'The length of each taper, in seconds: at most
                            half the duration. Default: a tenth of it.'
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      required:
                      - duration
                      - endFrequency
                      - startFrequency
                      type: object
                  required:
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: give exactly one of preset, gaussian, ricker, sweep and
                      file
                    rule: '[has(self.preset), has(self.gaussian), has(self.ricker),
                      has(self.sweep), has(self.file)].exists_one(given, given)'
                maxItems: 64
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              receivers:
                description: Where the motion is recorded. Needed unless observations.records
                  give the positions.
                properties:
                  components:
                    description: 'The directions that the geophones record. Default:
                      all three.'
                    items:
                      description: Component is a direction of motion. Vertical is
                        positive up.
                      enum:
                      - AlongX
                      - AlongY
                      - Vertical
                      type: string
                    maxItems: 3
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: set
                  fibre:
                    description: A cable for distributed acoustic sensing. With the
                      quantity Displacement it records strain, and with Velocity strain
                      rate.
                    properties:
                      gaugeLength:
                        description: The length of cable over which each channel averages,
                          in metres.
                        minimum: 0.01
                        type: number
                      path:
                        description: The places that it runs through, as [x, y, depth].
                          Between them it follows the surface.
                        items:
                          description: Vector is three numbers, which go with x, y
                            and the vertical.
                          items:
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                          x-kubernetes-list-type: atomic
                        maxItems: 1024
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                      spacing:
                        description: The length of cable from one channel to the next,
                          in metres.
                        minimum: 0.01
                        type: number
                    required:
                    - gaugeLength
                    - path
                    - spacing
                    type: object
                  geophone:
                    description: The response of the sensors, which the computed traces
                      are given too.
                    properties:
                      damping:
                        default: 0.7
                        description: The damping, as a fraction of critical.
                        maximum: 5
                        minimum: 0.05
                        type: number
                      frequency:
                        description: The natural frequency, in Hz.
                        exclusiveMinimum: true
                        minimum: 0
                        type: number
                    required:
                    - frequency
                    type: object
                  grid:
                    description: A square grid of receivers, x varying fastest.
                    properties:
                      spacing:
                        description: The distance between receivers, in metres.
                        exclusiveMinimum: true
                        minimum: 0
                        type: number
                      xRange:
                        description: The lowest and highest x, in metres.
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                      yRange:
                        description: The lowest and highest y, in metres. Equal limits
                          give a line.
                        items:
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: the lower limit must come first
                          rule: size(self) != 2 || self[0] <= self[1]
                    required:
                    - spacing
                    - xRange
                    - yRange
                    type: object
                  points:
                    description: Positions as [x, y], anywhere on the domain's surface.
                    items:
                      description: 'SurfacePoint is a position on the surface: x and
                        y in metres.'
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-list-type: atomic
                    maxItems: 16384
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  quantity:
                    description: 'What is recorded. Default: Velocity for field records
                      that have their own geometry, else Displacement.'
                    enum:
                    - Displacement
                    - Velocity
                    - Acceleration
                    type: string
                  sensors:
                    description: Geophones that are buried or turned.
                    items:
                      description: Sensor is a geophone anywhere in the domain.
                      properties:
                        at:
                          description: x and y, in metres.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                        azimuth:
                          description: 'The direction of its AlongX, in degrees clockwise
                            from the domain''s y. AlongY points 90° anticlockwise
                            from that. Default: 90.'
                          maximum: 360
                          minimum: -360
                          type: number
                        depth:
                          description: The depth under the surface, in metres.
                          minimum: 0
                          type: number
                      required:
                      - at
                      type: object
                    maxItems: 4096
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              regularization:
                description: The penalty on roughness of the model. Without it the
                  misfit alone is minimised.
                properties:
                  epsilon:
                    default: 0.01
                    description: The ε of Total Variation, in (MPa/m)² or, for speeds,
                      1/s².
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  relative:
                    description: Takes m as a percentage of the initial model, so
                      that its layers cost nothing and only departures from them do.
                    type: boolean
                  type:
                    description: Tikhonov is ½∫|∇m|² and favours smooth ground. TotalVariation
                      is ∫√(|∇m|² + epsilon) and keeps interfaces sharp.
                    enum:
                    - Tikhonov
                    - TotalVariation
                    type: string
                required:
                - type
                type: object
              report:
                description: What the report shows beside a model from the records.
                  An edit takes effect when results are next written.
                properties:
                  boreholes:
                    description: Boreholes to check the result against. They have
                      no part in it.
                    items:
                      description: Borehole is a log of Vs, a depth to rock, a depth
                        to water, or several of those.
                      properties:
                        at:
                          description: 'Its easting and northing, in the coordinates
                            of the records. Default: as its AGS4 file says.'
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                        depthError:
                          description: 'The standard deviation of the two depths,
                            in metres. Default: 0.3.'
                          maximum: 100
                          minimum: 0.01
                          type: number
                        file:
                          description: A table of depth and Vs, or of each layer's
                            top, bottom and Vs, or an AGS4 file with a hole of this
                            name. It takes the place of log.
                          maxLength: 1024
                          minLength: 1
                          type: string
                        log:
                          description: The speeds at increasing depths. Give a depth
                            twice for a step.
                          items:
                            description: LogPoint is one reading in a borehole.
                            properties:
                              depth:
                                description: The depth, in metres.
                                maximum: 10000
                                minimum: 0
                                type: number
                              vs:
                                description: The shear-wave speed, in m/s.
                                maximum: 20000
                                minimum: 10
                                type: number
                            required:
                            - depth
                            - vs
                            type: object
                          maxItems: 1024
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                        name:
                          description: 'Its name: letters, digits, - and _.'
                          maxLength: 63
                          pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                          type: string
                        rockDepth:
                          description: 'The depth from which Vs is report.rockVs or
                            more, in metres. Default: as an AGS4 file says.'
                          maximum: 10000
                          minimum: 0.05
                          type: number
                        vsError:
                          description: 'The standard deviation of the log''s Vs, as
                            a share of it. Default: 0.08.'
                          maximum: 1
                          minimum: 0.005
                          type: number
                        waterDepth:
                          description: 'The depth of the water table, in metres. Default:
                            as an AGS4 file says.'
                          maximum: 10000
                          minimum: 0.05
                          type: number
                      required:
                      - name
                      type: object
                    maxItems: 12
                    type: array
                    x-kubernetes-list-type: atomic
                  check3D:
                    description: Has the 3D solver compute a withheld shot on a line's
                      section, to check the section's own waves. It takes about a
                      minute.
                    type: boolean
                  cover:
                    description: The block at the head of the page.
                    properties:
                      author:
                        description: Who prepared the report.
                        maxLength: 200
                        type: string
                      checker:
                        description: Who checked it.
                        maxLength: 200
                        type: string
                      client:
                        description: Whom the report is for.
                        maxLength: 200
                        type: string
                      date:
                        description: The date of issue, as it should be printed.
                        maxLength: 200
                        type: string
                      project:
                        description: The project's name or number.
                        maxLength: 200
                        type: string
                    type: object
                  rockVs:
                    description: 'The shear-wave speed whose depth is reported, in
                      m/s. Default: 360, where NEHRP''s very dense soil and soft rock
                      begin.'
                    maximum: 5000
                    minimum: 10
                    type: number
                type: object
              shots:
                description: The loads. Each is a separate experiment. Needed unless
                  observations.records give them.
                items:
                  description: Shot is a load anywhere in the domain.
                  properties:
                    explosion:
                      description: A source that pushes outward alike in all directions.
                      properties:
                        at:
                          description: x and y, in metres.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                        depth:
                          description: The depth under the surface, in metres.
                          minimum: 0
                          type: number
                        moment:
                          description: Each diagonal entry of the moment tensor when
                            the pulse is 1, in N·m.
                          type: number
                      required:
                      - at
                      - moment
                      type: object
                    name:
                      description: 'The shot''s name: letters, digits, - and _.'
                      maxLength: 63
                      pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                      type: string
                    patch:
                      description: A uniform pressure on a rectangle.
                      properties:
                        direction:
                          description: 'The direction of a positive pressure, as [x,
                            y, depth] of any length. Default: [0, 0, 1], which is
                            down.'
                          items:
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                          x-kubernetes-list-type: atomic
                        pressure:
                          description: The load on each m² of the plan when the pulse
                            is 1, in Pa.
                          type: number
                        xRange:
                          description: The lowest and highest x, in metres.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                          x-kubernetes-validations:
                          - message: the lower limit must come first
                            rule: size(self) != 2 || self[0] <= self[1]
                        yRange:
                          description: The lowest and highest y, in metres.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                          x-kubernetes-validations:
                          - message: the lower limit must come first
                            rule: size(self) != 2 || self[0] <= self[1]
                      required:
                      - pressure
                      - xRange
                      - yRange
                      type: object
                    point:
                      description: A force at a point.
                      properties:
                        at:
                          description: x and y, in metres.
                          items:
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                        depth:
                          description: The depth under the surface, in metres.
                          minimum: 0
                          type: number
                        direction:
                          description: 'The direction of a positive force, as [x,
                            y, depth] of any length. Default: [0, 0, 1], which is
                            down.'
                          items:
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                          x-kubernetes-list-type: atomic
                        force:
                          description: The force when the pulse is 1, in N.
                          type: number
                      required:
                      - at
                      - force
                      type: object
                  required:
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: give exactly one of patch and point, or else an explosion
                    rule: '[has(self.patch), has(self.point), has(self.explosion)].exists_one(given,
                      given)'
                maxItems: 4096
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              solver:
                default: {}
                description: Settings of the wave solver.
                properties:
                  precision:
                    default: Single
                    description: 'Single suits inversions. Double serves checks: it
                      is slower, and keeps the wavefield at every time step.'
                    enum:
                    - Single
                    - Double
                    type: string
                  timeStep:
                    description: 'The time step, in seconds. Default: the largest
                      that is safely stable for any model within the bounds.'
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  wavefieldMemoryMiB:
                    default: 4096
                    description: |-
                      The most memory that each process spends on the stored forward wavefield, in MiB. Beyond it the
                      wavefield is recomputed: the same gradient, more slowly. It may be changed during a run.
                    format: int32
                    minimum: 1
                    type: integer
                type: object
              storage:
                default: {}
                description: The volume or the bucket that holds the checkpoints,
                  logs and results on a cluster.
                properties:
                  bucket:
                    description: |-
                      A bucket in place of a volume, as s3://BUCKET/PREFIX, gs://BUCKET/PREFIX or azblob://CONTAINER/PREFIX, reached through spec.objectStore.
                      Default: the operator's setting, unless another field here asks for a claim.
                    maxLength: 700
                    pattern: ^s3://[A-Za-z0-9][-A-Za-z0-9._]{1,254}(/[^?#$\x00-\x1f]*)?$|^(gs|azblob)://[a-z0-9][-a-z0-9._]{1,254}(/[^?#$\x00-\x1f]*)?$
                    type: string
                  claimName:
                    description: |-
                      An existing claim, which runs may share. The operator never changes it.
                      Default: a new claim named after the run, with -results appended.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                  deletionPolicy:
                    default: Retain
                    description: Retain keeps the new claim when the run is deleted.
                      Delete removes it, results and all.
                    enum:
                    - Retain
                    - Delete
                    type: string
                  size:
                    anyOf:
                    - type: integer
                    - type: string
                    description: |-
                      The size of the new claim. Raising it expands the claim if its class allows.
                      Default: what the plan needs and a quarter more, in whole GiB, and at least 10 GiB.
                    pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be positive
                      rule: 'type(self) == int ? self > 0 : quantity(self).isGreaterThan(quantity(''0''))'
                  storageClassName:
                    description: 'The class of the new claim. Default: the cluster''s
                      default class.'
                    maxLength: 253
                    type: string
                type: object
                x-kubernetes-validations:
                - message: 'a run in a bucket has no claim, so bucket cannot go with
                    claimName, size, storageClassName or deletionPolicy: Delete'
                  rule: '!has(self.bucket) || !has(self.claimName) && !has(self.size)
                    && !has(self.storageClassName) && self.?deletionPolicy.orValue(''Retain'')
                    == ''Retain'''
                - message: 'size, storageClassName and deletionPolicy: Delete are
                    only for a claim that the operator creates, so they cannot go
                    with claimName'
                  rule: '!has(self.claimName) || !has(self.size) && !has(self.storageClassName)
                    && self.?deletionPolicy.orValue(''Retain'') == ''Retain'''
              suspend:
                description: On a cluster, true removes the run's pods and false resumes
                  it from its last checkpoint.
                type: boolean
              topography:
                description: 'The shape of the surface. Default: flat, or with a model
                  from the records, what the stations'' elevations show.'
                properties:
                  file:
                    description: A table of distance and elevation along a line, a
                      table of x, y and elevation, or an ESRI ASCII grid, relative
                      to the inputs.
                    maxLength: 1024
                    minLength: 1
                    type: string
                  follow:
                    description: |-
                      Whether the waves follow the surface, which may slope by up to 40°. Results show its elevations either way.
                      Default: true, but with a model from the records only if the slopes matter at the shortest wavelength.
                    type: boolean
                  points:
                    description: Points as [x, y, elevation], in metres. Points in
                      single file give a surface that is level across their line.
                    items:
                      description: Vector is three numbers, which go with x, y and
                        the vertical.
                      items:
                        type: number
                      maxItems: 3
                      minItems: 3
                      type: array
                      x-kubernetes-list-type: atomic
                    maxItems: 4096
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
                x-kubernetes-validations:
                - message: give file or points, not both
                  rule: '!has(self.file) || !has(self.points)'
            type: object
            x-kubernetes-validations:
            - fieldPath: .continuation
              message: every stage must name one of spec.pulses
              rule: '!has(self.continuation) || has(self.pulses) && self.continuation.all(s,
                self.pulses.exists(p, p.name == s.pulse))'
            - fieldPath: .domain
              message: needed unless the model comes from the records
              reason: FieldValueRequired
              rule: has(self.domain) || !has(self.initialModel) || has(self.initialModel.fromRecords)
            - fieldPath: .continuation
              message: needed unless the model comes from the records, and pulses
                is left out too
              reason: FieldValueRequired
              rule: has(self.continuation) || !has(self.pulses) && (!has(self.initialModel)
                || has(self.initialModel.fromRecords))
            - fieldPath: .initialModel
              message: a model can come from the records only with observations.records,
                and no spec.shots, or with observations.synthetic, and no domain or
                pulses
              rule: 'has(self.initialModel) && !has(self.initialModel.fromRecords)
                || has(self.observations) && (has(self.observations.records) ? !has(self.shots)
                : !has(self.domain) && !has(self.pulses))'
            - fieldPath: .shots
              message: needed unless observations.records is given
              reason: FieldValueRequired
              rule: has(self.shots) || has(self.observations) && !has(self.observations.synthetic)
            - fieldPath: .receivers
              message: points or grid is needed, or sensors or fibre, unless observations.records
                is given
              reason: FieldValueRequired
              rule: has(self.receivers) && (has(self.receivers.points) || has(self.receivers.grid)
                || has(self.receivers.sensors) || has(self.receivers.fibre)) || has(self.observations)
                && !has(self.observations.synthetic)
          status:
            default:
              observedGeneration: -1
            description: What the run is doing and how far it has come.
            properties:
              attempt:
                description: The number of the latest gang of pods, counted from 1.
                format: int32
                type: integer
              bucket:
                description: The run's folder, if that is in a bucket.
                properties:
                  store:
                    description: 'Where it is: spec.objectStore, or the operator''s
                      setting.'
                    properties:
                      account:
                        description: 'The storage account of an azblob:// container.
                          Default: the Secret''s AZURE_STORAGE_ACCOUNT.'
                        pattern: ^[a-z0-9]{3,24}$
                        type: string
                      endpoint:
                        description: 'The store''s address. Default: Amazon''s, Google''s
                          or Azure''s, as the bucket''s URL says.'
                        maxLength: 300
                        pattern: ^https?://[^/@?#$ ]+/?$
                        type: string
                      region:
                        description: 'The region of an s3:// bucket. Default: that
                          of the Secret or the workload identity, or else us-east-1.'
                        pattern: ^[-A-Za-z0-9_]{1,64}$
                        type: string
                      secretName:
                        description: |-
                          A Secret whose keys become the first pod's variables, such as AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, GOOGLE_CREDENTIALS, or AZURE_STORAGE_KEY.
                          Its ca.crt, if any, is trusted as well as the public authorities.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        type: string
                      serviceAccountName:
                        description: A service account for the first pod, whose workload
                          identity gives the credentials.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        type: string
                    type: object
                  url:
                    description: The folder's URL.
                    type: string
                required:
                - store
                - url
                type: object
              checkpoint:
                description: The latest checkpoint, relative to the run's folder.
                type: string
              claimName:
                description: The volume claim that holds the run's folder.
                type: string
              completedStagesDigest:
                description: A digest of the stages that the run has completed. When
                  spec.continuation differs, the run continues.
                type: string
              completionTime:
                description: When the run succeeded or failed.
                format: date-time
                type: string
              conditions:
                description: Ready is true once the run has succeeded, Reconciling
                  while it is pending or running, and Stalled when it has failed.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              coreHours:
                description: The CPUs that the run's pods have requested, planning
                  pods too, times the hours for which they ran.
                type: number
              correlation:
                description: The mean correlation of computed with recorded traces,
                  at the end of the latest finished stage.
                type: number
              disruptions:
                description: The attempts lost to deletions, evictions, preemptions
                  and lost nodes.
                format: int32
                type: integer
              earlierCoreHours:
                description: The part of coreHours that is of attempts and planning
                  pods that have ended.
                type: number
              endedAttempt:
                description: The latest attempt that has ended.
                properties:
                  message:
                    description: Why it ended, in full.
                    type: string
                  number:
                    description: The attempt's number. Its log is logs/attempt-NUMBER.log
                      in the run's folder.
                    format: int32
                    type: integer
                  reason:
                    description: Why it ended, in one word.
                    type: string
                required:
                - number
                - reason
                type: object
              ground:
                description: The answer, when the model comes from the records and
                  they constrain it. Until the run has succeeded it is provisional.
                properties:
                  airSpeed:
                    description: The speed of an air wave that was found and taken
                      out, in m/s.
                    type: number
                  anomalies:
                    description: The number of bodies that stand outside the error
                      bars. The report lists them.
                    format: int32
                    type: integer
                  check3D:
                    description: The correlation of the 3D solver's traces with the
                      section's own, if report.check3D asked for it.
                    type: number
                  data:
                    description: How closely the ground fits each kind of data beside
                      the waveforms, in words and separated by semicolons.
                    type: string
                  detailed:
                    description: True if a section, a volume or a 3D inversion has
                      added to the layers. Only then are there any anomalies.
                    type: boolean
                  extrapolated:
                    description: True if the records do not reach 30 m, so that Vs30
                      rests partly on what ground is usually like.
                    type: boolean
                  given:
                    description: What initialModel.fromRecords fixes or limits, in
                      words and separated by semicolons. The records did not measure
                      these.
                    type: string
                  hvPeak:
                    description: The peak of the noise's H/V and whether it is clear,
                      in words.
                    type: string
                  investigationDepth:
                    description: The depth that the records resolve, in metres.
                    type: number
                  period:
                    description: The fundamental period of the soil above rockDepth,
                      in seconds.
                    properties:
                      high:
                        description: The 95 % limit.
                        type: number
                      low:
                        description: The 5 % limit.
                        type: number
                      value:
                        description: The estimate.
                        type: number
                    required:
                    - high
                    - low
                    - value
                    type: object
                  rockBelow:
                    description: If it does not, the least depth at which there may
                      be rock, in metres.
                    type: number
                  rockDepth:
                    description: The mean depth at which Vs reaches report.rockVs,
                      in metres, if it does within the depth of investigation.
                    properties:
                      high:
                        description: The 95 % limit.
                        type: number
                      low:
                        description: The 5 % limit.
                        type: number
                      value:
                        description: The estimate.
                        type: number
                    required:
                    - high
                    - low
                    - value
                    type: object
                  rockGiven:
                    description: True if the rock's depth rests on a top that initialModel.fromRecords
                      gives.
                    type: boolean
                  sectioned:
                    description: 'True if the image is a section: one that predicts
                      withheld shots better than layers do.'
                    type: boolean
                  siteClass:
                    description: The NEHRP class of that Vs30, such as D, or "C to
                      D" if its interval spans two.
                    type: string
                  siteClasses:
                    description: 'The likely classes by each edition of a code: ASCE
                      7-22, ASCE 7-16 and Eurocode 8 (2004).'
                    items:
                      description: SiteClass is the class of a site by one edition
                        of a code, as far as Vs decides it.
                      properties:
                        caution:
                          description: What the code may hold against these classes
                            here, such as soil on the rock.
                          type: string
                        class:
                          description: The likeliest class.
                          type: string
                        edition:
                          description: The code and its edition, such as ASCE 7-22.
                          type: string
                        probabilities:
                          additionalProperties:
                            type: number
                          description: The probability of each class that has 1 %
                            or more, from 0 to 1.
                          type: object
                      required:
                      - class
                      - edition
                      - probabilities
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  smallestVoids:
                    description: 'The smallest voids that would have been found, in
                      words: each one''s diameter, and the depth of its centre.'
                    type: string
                  volume:
                    description: 'True if the image is a volume: the 3D solver has
                      fitted it, and its bodies, to stations over an area.'
                    type: boolean
                  vs30:
                    description: The time-averaged Vs of the top 30 m, in m/s.
                    properties:
                      high:
                        description: The 95 % limit.
                        type: number
                      low:
                        description: The 5 % limit.
                        type: number
                      value:
                        description: The estimate.
                        type: number
                    required:
                    - high
                    - low
                    - value
                    type: object
                  waterTable:
                    description: The depth of the water table, in metres, if the records
                      call for one.
                    properties:
                      high:
                        description: The 95 % limit.
                        type: number
                      low:
                        description: The 5 % limit.
                        type: number
                      value:
                        description: The estimate.
                        type: number
                    required:
                    - high
                    - low
                    - value
                    type: object
                required:
                - anomalies
                - extrapolated
                - investigationDepth
                - siteClass
                - vs30
                type: object
              history:
                description: At most 40 points of the convergence so far, evenly thinned.
                  history.csv has them all.
                items:
                  description: HistoryPoint is the misfit after one iteration, or
                    at the start of a stage.
                  properties:
                    iteration:
                      description: The iterations completed, over all stages.
                      format: int32
                      type: integer
                    misfit:
                      description: The misfit.
                      type: number
                    stage:
                      description: The stage, counted from 1.
                      format: int32
                      type: integer
                  required:
                  - iteration
                  - misfit
                  - stage
                  type: object
                maxItems: 40
                type: array
                x-kubernetes-list-type: atomic
              image:
                description: The image of the latest attempt.
                type: string
              initialMisfit:
                description: The misfit at the start of the current stage. Misfits
                  of different stages are not comparable.
                type: number
              iteration:
                description: The iterations completed, over all stages.
                format: int32
                type: integer
              message:
                description: What the run is doing, or what went wrong and how to
                  mend it.
                type: string
              misfit:
                description: The difference from the records, summed over shots and
                  traces. For displacement and L2 it is in m² s.
                type: number
              modelError:
                description: The distance from the true model, when the observations
                  are synthetic.
                properties:
                  lambda:
                    description: The error in λ.
                    type: number
                  mu:
                    description: The error in μ.
                    type: number
                required:
                - lambda
                - mu
                type: object
              nextAttemptTime:
                description: When the next attempt is due, while the run is backing
                  off.
                format: date-time
                type: string
              observedGeneration:
                description: The generation of the spec that this status describes.
                format: int64
                type: integer
              phase:
                description: The run's state in a word.
                type: string
              plan:
                description: What the pods and the volume were sized for.
                properties:
                  digest:
                    description: A digest of what the plan was made from. When that
                      differs, the next gang gets a new plan.
                    type: string
                  diskBytes:
                    description: The most that the run's folder holds, with any download
                      and without the logs.
                    format: int64
                    type: integer
                  layersOnly:
                    description: True if this is only what one pod needs to fit layers
                      to the records. If they call for a 3D inversion, that gets a
                      new plan.
                    type: boolean
                  leaderMemoryBytes:
                    description: The peak memory of the first pod's ranks.
                    format: int64
                    type: integer
                  usefulPods:
                    description: The pods whose cores would each have a solve of their
                      own. execution.maxPods lets the gang grow to that.
                    format: int32
                    type: integer
                  workerMemoryBytes:
                    description: The peak memory of any other pod's ranks.
                    format: int64
                    type: integer
                required:
                - digest
                - diskBytes
                - leaderMemoryBytes
                - workerMemoryBytes
                type: object
              plannedIterations:
                description: The iteration at which the run ends if no remaining stage
                  ends early.
                format: int32
                type: integer
              planning:
                description: The latest pod that made a plan. Only a spec with files
                  needs one.
                properties:
                  active:
                    description: True until the pod has ended.
                    type: boolean
                  number:
                    description: The pod's number, counted from 1.
                    format: int32
                    type: integer
                required:
                - number
                type: object
              podDefaults:
                description: The chart's defaults for pods, so that the plugin's can
                  go where the run's do.
                properties:
                  imagePullSecrets:
                    description: Secrets with which to pull its image.
                    items:
                      description: |-
                        LocalObjectReference contains enough information to let you locate the
                        referenced object inside the same namespace.
                      properties:
                        name:
                          default: ""
                          description: |-
                            Name of the referent.
                            This field is effectively required, but due to backwards compatibility is
                            allowed to be empty. Instances of this type with an empty value here are
                            almost certainly wrong.
                            More info: https://kubernetes.io/docs/concepts/overview/working-with-objects/names/#names
                          type: string
                      type: object
                      x-kubernetes-map-type: atomic
                    type: array
                    x-kubernetes-list-type: atomic
                  nodeSelector:
                    additionalProperties:
                      type: string
                    description: The labels that a pod's node must have.
                    type: object
                  tolerations:
                    description: The taints that a pod tolerates.
                    items:
                      description: |-
                        The pod this Toleration is attached to tolerates any taint that matches
                        the triple <key,value,effect> using the matching operator <operator>.
                      properties:
                        effect:
                          description: |-
                            Effect indicates the taint effect to match. Empty means match all taint effects.
                            When specified, allowed values are NoSchedule, PreferNoSchedule and NoExecute.
                          type: string
                        key:
                          description: |-
                            Key is the taint key that the toleration applies to. Empty means match all taint keys.
                            If the key is empty, operator must be Exists; this combination means to match all values and all keys.
                          type: string
                        operator:
                          description: |-
                            Operator represents a key's relationship to the value.
                            Valid operators are Exists, Equal, Lt, and Gt. Defaults to Equal.
                            Exists is equivalent to wildcard for value, so that a pod can
                            tolerate all taints of a particular category.
                            Lt and Gt perform numeric comparisons (requires feature gate TaintTolerationComparisonOperators).
                          type: string
                        tolerationSeconds:
                          description: |-
                            TolerationSeconds represents the period of time the toleration (which must be
                            of effect NoExecute, otherwise this field is ignored) tolerates the taint. By default,
                            it is not set, which means tolerate the taint forever (do not evict). Zero and
                            negative values will be treated as 0 (evict immediately) by the system.
                          format: int64
                          type: integer
                        value:
                          description: |-
                            Value is the taint value the toleration matches to.
                            If the operator is Exists, the value should be empty, otherwise just a regular string.
                          type: string
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              reason:
                description: Why the run is in this phase, in one word. For a finished
                  run, why its last stage ended, unless its grade is Poor or None.
                type: string
              retries:
                description: The crashes and hangs that were retried. Editing a failed
                  run resets it.
                format: int32
                type: integer
              retriesOvercome:
                description: Those of the retries that a new checkpoint has followed.
                  They no longer count against execution.backoffLimit.
                format: int32
                type: integer
              secondsLeft:
                description: The time until the last planned iteration, at that pace.
                  Stages may end sooner.
                format: int64
                type: integer
              secondsPerIteration:
                description: The mean time of the current stage's iterations, in seconds.
                type: number
              specDigest:
                description: A digest of the parts of the spec that pods follow. An
                  edit that changes it restarts them.
                type: string
              stage:
                description: The current stage, counted from 1.
                format: int32
                type: integer
              startTime:
                description: When the first attempt was created.
                format: date-time
                type: string
              stopReasons:
                description: 'Why each finished stage ended: Converged, Settled, IterationsSpent,
                  NoFurtherDescent or NoBetterPrediction.'
                items:
                  type: string
                maxItems: 32
                type: array
                x-kubernetes-list-type: atomic
              verdict:
                description: How far the answer can be relied on, when the model comes
                  from the records. Until the run has succeeded it is provisional.
                properties:
                  grade:
                    description: Good, Fair, Poor (a guide, not a basis for a design)
                      or None (the records constrain nothing).
                    type: string
                  reason:
                    description: Why, with the figure that decided.
                    type: string
                required:
                - grade
                - reason
                type: object
              warnings:
                description: Things that do not stop the run but may spoil its result.
                items:
                  type: string
                maxItems: 16
                type: array
                x-kubernetes-list-type: atomic
              waveSolves:
                description: The forward and adjoint solves so far, each shot counted.
                format: int64
                type: integer
              withheldCorrelation:
                description: The same for the shots that were withheld from the inversion.
                type: number
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: metadata.name may have at most 63 characters, since it labels the
            run's pods
          rule: '!has(self.metadata.name) || size(self.metadata.name) <= 63'
        - fieldPath: .spec.initialModel.fromRun
          message: a run cannot start from itself
          rule: '!has(self.spec.initialModel) || !has(self.spec.initialModel.fromRun)
            || !has(self.metadata.name) || self.spec.initialModel.fromRun != self.metadata.name'
        - fieldPath: .spec.attenuation
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.attenuation) ? has(oldSelf.spec.attenuation) && self.spec.attenuation
            == oldSelf.spec.attenuation : !has(oldSelf.spec.attenuation)) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.continuation
          message: stages can be appended, and the last one given more iterations
            or other tolerances; anything else would invalidate the checkpoints
          rule: '(!has(oldSelf.spec.continuation) ? !has(self.spec.continuation) :
            has(self.spec.continuation) && size(self.spec.continuation) >= size(oldSelf.spec.continuation)
            && oldSelf.spec.continuation.all(i, s, i < size(oldSelf.spec.continuation)
            - 1 ? s == self.spec.continuation[i] : self.spec.continuation[i].duration
            == s.duration && (has(self.spec.continuation[i].finalRegularizationRatio)
            ? has(s.finalRegularizationRatio) && self.spec.continuation[i].finalRegularizationRatio
            == s.finalRegularizationRatio : !has(s.finalRegularizationRatio)) && (has(self.spec.continuation[i].processing)
            ? has(s.processing) && self.spec.continuation[i].processing == s.processing
            : !has(s.processing)) && self.spec.continuation[i].pulse == s.pulse &&
            (has(self.spec.continuation[i].regularizationFactor) ? has(s.regularizationFactor)
            && self.spec.continuation[i].regularizationFactor == s.regularizationFactor
            : !has(s.regularizationFactor)) && (has(self.spec.continuation[i].regularizationRatio)
            ? has(s.regularizationRatio) && self.spec.continuation[i].regularizationRatio
            == s.regularizationRatio : !has(s.regularizationRatio)) && (has(self.spec.continuation[i].stopByWithheld)
            ? has(s.stopByWithheld) && self.spec.continuation[i].stopByWithheld ==
            s.stopByWithheld : !has(s.stopByWithheld)) && s.?iterations.orValue(0)
            <= self.spec.continuation[i].?iterations.orValue(0))) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.domain
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.domain) ? has(oldSelf.spec.domain) && self.spec.domain
            == oldSelf.spec.domain : !has(oldSelf.spec.domain)) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.initialModel
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.initialModel) ? has(oldSelf.spec.initialModel) &&
            self.spec.initialModel == oldSelf.spec.initialModel : !has(oldSelf.spec.initialModel))
            || oldSelf.?status.?phase.orValue(''Pending'') == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.observations
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.observations) ? has(oldSelf.spec.observations) &&
            self.spec.observations == oldSelf.spec.observations : !has(oldSelf.spec.observations))
            || oldSelf.?status.?phase.orValue(''Pending'') == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.optimizer
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: self.spec.optimizer == oldSelf.spec.optimizer || oldSelf.?status.?phase.orValue('Pending')
            == 'Failed' && !has(oldSelf.status.checkpoint)
        - fieldPath: .spec.pulses
          message: pulses can be added but not changed or removed, since that would
            invalidate the checkpoints; create a new run, with initialModel.fromRun
            to start from this one's result
          rule: (!has(oldSelf.spec.pulses) || has(self.spec.pulses) && oldSelf.spec.pulses.all(p,
            p in self.spec.pulses)) || oldSelf.?status.?phase.orValue('Pending') ==
            'Failed' && !has(oldSelf.status.checkpoint)
        - fieldPath: .spec.receivers
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.receivers) ? has(oldSelf.spec.receivers) && self.spec.receivers
            == oldSelf.spec.receivers : !has(oldSelf.spec.receivers)) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.regularization
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.regularization) ? has(oldSelf.spec.regularization)
            && self.spec.regularization == oldSelf.spec.regularization : !has(oldSelf.spec.regularization))
            || oldSelf.?status.?phase.orValue(''Pending'') == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.shots
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.shots) ? has(oldSelf.spec.shots) && self.spec.shots
            == oldSelf.spec.shots && self.spec.shots.map(s, s.name) == oldSelf.spec.shots.map(s,
            s.name) : !has(oldSelf.spec.shots)) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.solver
          message: only wavefieldMemoryMiB can be changed, since anything else would
            invalidate the checkpoints
          rule: 'self.spec.solver.precision == oldSelf.spec.solver.precision && (has(self.spec.solver.timeStep)
            ? has(oldSelf.spec.solver.timeStep) && self.spec.solver.timeStep == oldSelf.spec.solver.timeStep
            : !has(oldSelf.spec.solver.timeStep)) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.storage
          message: only size and deletionPolicy can be changed, since the checkpoints
            are on that volume or in that bucket
          rule: '(has(self.spec.storage.bucket) ? has(oldSelf.spec.storage.bucket)
            && self.spec.storage.bucket == oldSelf.spec.storage.bucket : !has(oldSelf.spec.storage.bucket))
            && (has(self.spec.storage.claimName) ? has(oldSelf.spec.storage.claimName)
            && self.spec.storage.claimName == oldSelf.spec.storage.claimName : !has(oldSelf.spec.storage.claimName))
            && (has(self.spec.storage.storageClassName) ? has(oldSelf.spec.storage.storageClassName)
            && self.spec.storage.storageClassName == oldSelf.spec.storage.storageClassName
            : !has(oldSelf.spec.storage.storageClassName)) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
        - fieldPath: .spec.topography
          message: cannot be changed, since that would invalidate the checkpoints;
            create a new run, with initialModel.fromRun to start from this one's result
          rule: '(has(self.spec.topography) ? has(oldSelf.spec.topography) && self.spec.topography
            == oldSelf.spec.topography : !has(oldSelf.spec.topography)) || oldSelf.?status.?phase.orValue(''Pending'')
            == ''Failed'' && !has(oldSelf.status.checkpoint)'
    served: true
    storage: true
    subresources:
      status: {}
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    controller-gen.kubebuilder.io/version: v0.23.0
    helm.sh/resource-policy: keep
  name: inversioncampaigns.terrafwi.io
spec:
  group: terrafwi.io
  names:
    kind: InversionCampaign
    listKind: InversionCampaignList
    plural: inversioncampaigns
    shortNames:
    - icamp
    singular: inversioncampaign
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.phase
      name: Phase
      type: string
    - jsonPath: .status.summary
      name: Runs
      type: string
    - jsonPath: .status.coreHours
      name: Core-hours
      type: number
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          InversionCampaign makes many InversionRuns from one template, and runs a few at a time.
          It never deletes a run. Deleting it deletes its runs, whose folders stay as their spec.storage says.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: 'The template, and what differs between the runs: up to 1000
              in all.'
            properties:
              maxParallel:
                default: 4
                description: How many runs may be pending or running at once. They
                  start in order. Lowering it stops none.
                format: int32
                minimum: 0
                type: integer
              runs:
                description: Runs that differ from the template in any way.
                items:
                  description: CampaignRun is one entry of a campaign.
                  properties:
                    name:
                      description: What follows the campaign's name in the run's.
                      maxLength: 256
                      type: string
                    set:
                      additionalProperties:
                        x-kubernetes-preserve-unknown-fields: true
                      description: Fields to replace in the template, by paths such
                        as domain.elementSize or continuation[0].iterations.
                      maxProperties: 64
                      type: object
                  required:
                  - name
                  type: object
                maxItems: 1000
                type: array
                x-kubernetes-list-type: atomic
              surveys:
                description: Folders within the template's inputs. Each gives a run
                  that is named after it, and has it as inputs.subPath.
                items:
                  maxLength: 256
                  type: string
                maxItems: 1000
                type: array
                x-kubernetes-list-type: atomic
              sweep:
                description: Values of one field. Each gives a run that is named after
                  it, for each of the surveys and runs.
                properties:
                  field:
                    description: A path, as in runs.set.
                    maxLength: 256
                    type: string
                  values:
                    description: Its values.
                    items:
                      x-kubernetes-preserve-unknown-fields: true
                    maxItems: 1000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                required:
                - field
                - values
                type: object
              template:
                description: The spec of an InversionRun. It is checked for each run,
                  with that run's changes.
                type: object
                x-kubernetes-preserve-unknown-fields: true
            required:
            - template
            type: object
            x-kubernetes-validations:
            - message: give surveys, runs or sweep
              rule: has(self.surveys) || has(self.runs) || has(self.sweep)
          status:
            default:
              observedGeneration: -1
            description: How the runs stand.
            properties:
              conditions:
                description: As a run's.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              coreHours:
                description: The core-hours of the runs that are at rest.
                type: number
              message:
                description: The summary, and the first failure.
                type: string
              observedGeneration:
                description: The generation of the spec that this status describes.
                format: int64
                type: integer
              phase:
                description: Running while any run is under way or waits for its turn.
                  Then Failed if any has, or Suspended if any is, or else Succeeded.
                type: string
              reason:
                description: Why, in one word.
                type: string
              removed:
                description: The runs whose entries were removed. They are kept, and
                  suspended if unfinished, until someone deletes them.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              runs:
                description: The entries, in order.
                items:
                  description: CampaignEntry is how one entry stands.
                  properties:
                    grade:
                      description: The grade of the run's verdict, once it is at rest.
                      type: string
                    message:
                      description: The cause of a failure, cut to 400 bytes.
                      type: string
                    name:
                      description: The run's name.
                      type: string
                    phase:
                      description: The run's phase. An entry that waits for its turn
                        is Pending, and one that gives no run has Failed.
                      type: string
                    reason:
                      description: The run's reason, or else WaitingForTurn, WaitingForRun
                        or InvalidEntry.
                      type: string
                    refused:
                      description: A digest of the spec that the API server has refused.
                        It is not offered again until the campaign is edited.
                      type: string
                    vs30:
                      description: The run's Vs30 and its 90 % interval, in m/s, once
                        it is at rest.
                      properties:
                        high:
                          description: The 95 % limit.
                          type: number
                        low:
                          description: The 5 % limit.
                          type: number
                        value:
                          description: The estimate.
                          type: number
                      required:
                      - high
                      - low
                      - value
                      type: object
                  required:
                  - name
                  - phase
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              summary:
                description: How many runs are in each state.
                type: string
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: metadata.name may have at most 48 characters, since it starts the
            names of the runs
          rule: '!has(self.metadata.name) || size(self.metadata.name) <= 48'
    served: true
    storage: true
    subresources:
      status: {}
