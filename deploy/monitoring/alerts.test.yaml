# Each alert is quiet at its first time, though something is a little wrong, and fires at its second.
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - series: aula_ready
        values: 1x10 stale
    alert_rule_test:
      - { alertname: AulaAbsent, eval_time: 14m }
      - alertname: AulaAbsent
        eval_time: 17m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: No Aula process is being scraped. }

  - interval: 1m
    input_series:
      - series: aula_ready{pod="a"}
        values: 0x3 1x5 0x10
      - series: aula_ready{pod="b"}
        values: 1x20
    alert_rule_test:
      - { alertname: AulaNotReady, eval_time: 3m }
      - alertname: AulaNotReady
        eval_time: 17m
        exp_alerts:
          - exp_labels: { severity: critical, pod: a }
            exp_annotations: { summary: A process has been unable to serve for 5 minutes. }

  - interval: 1m
    input_series:
      - series: aula_calls_total{grpc_service="a", grpc_code="OK"}
        values: 0+100x40
      - series: aula_calls_total{grpc_service="a", grpc_code="UNAVAILABLE"}
        values: 0+1x19 30+10x20
      - series: aula_calls_total{grpc_service="b", grpc_code="OK"}
        values: 0+100x40
      - series: aula_calls_total{grpc_service="b", grpc_code="INVALID_ARGUMENT"}
        values: 0+100x40
    alert_rule_test:
      - { alertname: AulaCallsFailing, eval_time: 19m }
      - alertname: AulaCallsFailing
        eval_time: 38m
        exp_alerts:
          - exp_labels: { severity: critical, grpc_service: a }
            exp_annotations: { summary: Over 2% of a service's calls fail. }

  - interval: 1m
    input_series:
      - series: aula_pages_total{status="200"}
        values: 0+100x40
      - series: aula_pages_total{status="404"}
        values: 0+100x40
      - series: aula_pages_total{status="503"}
        values: 0+1x19 30+10x20
    alert_rule_test:
      - { alertname: AulaPagesFailing, eval_time: 19m }
      - alertname: AulaPagesFailing
        eval_time: 38m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: Over 2% of pages and calendars fail. }

  - interval: 1m
    input_series:
      - series: aula_calls_total{grpc_service="a", grpc_code="OK"}
        values: 0+100x40
      - series: aula_calls_total{grpc_service="a", grpc_code="RESOURCE_EXHAUSTED"}
        values: 0+3x19 70+10x20
    alert_rule_test:
      - { alertname: AulaRefusingCalls, eval_time: 19m }
      - alertname: AulaRefusingCalls
        eval_time: 38m
        exp_alerts:
          - exp_labels: { severity: warning, grpc_service: a }
            exp_annotations: { summary: Over 5% of a service's calls are past a limit. }

  - interval: 1m
    input_series:
      - series: aula_call_duration_seconds_bucket{grpc_method="SubmitBallot", le="1.0"}
        values: 0+995x19 19800+900x20
      - series: aula_call_duration_seconds_bucket{grpc_method="SubmitBallot", le="2.5"}
        values: 0+1000x40
      - series: aula_call_duration_seconds_bucket{grpc_method="SubmitBallot", le="+Inf"}
        values: 0+1000x40
    alert_rule_test:
      - { alertname: AulaBallotsSlow, eval_time: 19m }
      - alertname: AulaBallotsSlow
        eval_time: 38m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Over 1% of ballots take more than a second to confirm. }

  - interval: 1m
    input_series:
      - series: aula_aggregator_lag
        values: 9000x3 40x10 600x10
    alert_rule_test:
      - { alertname: AulaAggregatorBehind, eval_time: 14m }
      - alertname: AulaAggregatorBehind
        eval_time: 22m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: An aggregator stays behind the log. }

  - interval: 1m
    input_series:
      - series: aula_stuck_terms
        values: 0x5 1x5
    alert_rule_test:
      - { alertname: AulaCountStopped, eval_time: 5m }
      - alertname: AulaCountStopped
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: A term's count has stopped at a damaged record. }

  - interval: 1m
    input_series:
      - series: aula_solves_queued{pod="a"}
        values: 3x20 0 1x40
      - series: aula_solves_queued{pod="b"}
        values: 0x60
    alert_rule_test:
      - { alertname: AulaSolvesWaiting, eval_time: 40m }
      - alertname: AulaSolvesWaiting
        eval_time: 55m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Solves have been waiting for a matcher for 30 minutes. }

  - interval: 1m
    input_series:
      - series: aula_solves_total{outcome="handed_back"}
        values: 0+1x20
      - series: aula_solves_total{outcome="failed"}
        values: 0x10 1x10
    alert_rule_test:
      - { alertname: AulaSolveFailed, eval_time: 9m }
      - alertname: AulaSolveFailed
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: A solve has failed through a fault of the server's. }

  - interval: 1h
    input_series:
      - series: aula_ballots_written_total
        values: 0+50x24
      - series: aula_calls_total{grpc_method="ExportHistory", grpc_code="OK"}
        values: 0x5 1x5 2x12
    alert_rule_test:
      - { alertname: AulaBackupOverdue, eval_time: 17h }
      - alertname: AulaBackupOverdue
        eval_time: 20h
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "There are recent ballots, and no backup for 7 hours." }
