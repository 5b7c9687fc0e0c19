groups:
  - name: terrafwi
    rules:
      - alert: InversionRunFailed
        expr: max by (run_namespace, run, reason) (terrafwi_run_phase{phase="Failed"})
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.run_namespace }}/{{ $labels.run }} has failed with {{ $labels.reason }}. Its status gives the remedy."
      - alert: InversionRunAtItsLimit
        expr: max by (run_namespace, run) (terrafwi_run_phase{phase="Suspended", reason="LimitReached"})
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.run_namespace }}/{{ $labels.run }} is suspended at its deadline or its cap on core-hours."
      - alert: InversionRunCannotStart
        expr: max by (run_namespace, run) (terrafwi_run_phase{phase="Pending", reason!~"Queued|WaitingForRun"})
        for: 45m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.run_namespace }}/{{ $labels.run }} has not started for 45 minutes, and is in no queue."
      - alert: InversionRunWaitsForItsStore
        # The reason comes and goes while attempts are tried.
        expr: max by (run_namespace, run) (max_over_time(terrafwi_run_phase{reason="StoreUnavailable"}[3m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.run_namespace }}/{{ $labels.run }} cannot reach its object store."
      - alert: InversionRunKeepsRestarting
        expr: |
          max by (run_namespace, run) (delta(terrafwi_run_attempt[1h])) >= 4
          and max by (run_namespace, run) (changes(terrafwi_run_iteration[1h])) == 0
          and max by (run_namespace, run) (terrafwi_run_phase{phase=~"Pending|Running"})
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.run_namespace }}/{{ $labels.run }} has restarted often in an hour, without finishing an iteration."
      - alert: InversionCampaignHasFailures
        expr: max by (run_namespace, campaign) (terrafwi_campaign_runs{phase="Failed"}) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} entries of {{ $labels.run_namespace }}/{{ $labels.campaign }} have failed."
      - alert: InversionOperatorIsDown
        expr: absent(leader_election_master_status{name=~"terrafwi.*"} == 1)
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: No terrafwi operator leads. Gangs carry on, but none is started or replaced.
