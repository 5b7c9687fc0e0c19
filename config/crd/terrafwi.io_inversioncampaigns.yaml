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
