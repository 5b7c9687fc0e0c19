rule_files: [../../charts/terrafwi/files/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'terrafwi_run_phase{run="failed", phase="Failed", reason="Unstable"}', values: 1x120}
      - {series: 'terrafwi_run_phase{run="capped", phase="Suspended", reason="LimitReached"}', values: 1x120}
      - {series: 'terrafwi_run_phase{run="suspended", phase="Suspended", reason="Suspended"}', values: 1x120}
      - {series: 'terrafwi_run_phase{run="queued", phase="Pending", reason="Queued"}', values: 1x120}
      - {series: 'terrafwi_run_phase{run="stuck", phase="Pending", reason="Unschedulable"}', values: 1x120}
      - {series: 'terrafwi_run_phase{run="cut-off", phase="Running", reason="StoreUnavailable"}', values: 1x120}
      - {series: 'terrafwi_run_phase{run="looping", phase="Running", reason="Inverting"}', values: 1x120}
      - {series: 'terrafwi_run_phase{run="on-spot", phase="Running", reason="Inverting"}', values: 1x120}
      - {series: 'terrafwi_run_attempt{run="looping"}', values: 1+0.1x120}
      - {series: 'terrafwi_run_iteration{run="looping"}', values: 3x120}
      - {series: 'terrafwi_run_attempt{run="on-spot"}', values: 1+0.1x120}
      - {series: 'terrafwi_run_iteration{run="on-spot"}', values: 0+1x120}
      - {series: 'terrafwi_campaign_runs{campaign="bad", phase="Failed"}', values: 2x120}
      - {series: 'terrafwi_campaign_runs{campaign="good", phase="Succeeded"}', values: 2x120}
      - {series: 'leader_election_master_status{name="terrafwi"}', values: 1x30 0x90}
    promql_expr_test:
      - expr: count by (alertname, run) (ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples:
          - {labels: '{alertname="InversionRunFailed", run="failed"}', value: 1}
          - {labels: '{alertname="InversionRunAtItsLimit", run="capped"}', value: 1}
          - {labels: '{alertname="InversionCampaignHasFailures"}', value: 1}
      - expr: count by (alertname, run) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="InversionRunFailed", run="failed"}', value: 1}
          - {labels: '{alertname="InversionRunAtItsLimit", run="capped"}', value: 1}
          - {labels: '{alertname="InversionCampaignHasFailures"}', value: 1}
          - {labels: '{alertname="InversionRunCannotStart", run="stuck"}', value: 1}
          - {labels: '{alertname="InversionRunWaitsForItsStore", run="cut-off"}', value: 1}
          - {labels: '{alertname="InversionRunKeepsRestarting", run="looping"}', value: 1}
          - {labels: '{alertname="InversionOperatorIsDown"}', value: 1}
