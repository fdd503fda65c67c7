# Rules for Prometheus. docs/operations.md says what to do about each.
groups:
  - name: aula
    rules:
      - alert: AulaAbsent
        expr: absent(aula_ready)
        for: 5m
        labels: { severity: critical }
        annotations: { summary: No Aula process is being scraped. }

      - alert: AulaNotReady
        expr: aula_ready == 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: A process has been unable to serve for 5 minutes. }

      - alert: AulaCallsFailing
        expr: |
          sum by (grpc_service) (rate(aula_calls_total{grpc_code=~"UNAVAILABLE|INTERNAL|DATA_LOSS|UNKNOWN"}[5m]))
            / sum by (grpc_service) (rate(aula_calls_total[5m])) > 0.02
        for: 10m
        labels: { severity: critical }
        annotations: { summary: Over 2% of a service's calls fail. }

      - alert: AulaPagesFailing
        expr: sum(rate(aula_pages_total{status=~"5.."}[5m])) / sum(rate(aula_pages_total[5m])) > 0.02
        for: 10m
        labels: { severity: critical }
        annotations: { summary: Over 2% of pages and calendars fail. }

      - alert: AulaRefusingCalls
        expr: |
          sum by (grpc_service) (rate(aula_calls_total{grpc_code="RESOURCE_EXHAUSTED"}[5m]))
            / sum by (grpc_service) (rate(aula_calls_total[5m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations: { summary: Over 5% of a service's calls are past a limit. }

      - alert: AulaBallotsSlow
        expr: |
          histogram_quantile(0.99,
            sum by (le) (rate(aula_call_duration_seconds_bucket{grpc_method="SubmitBallot"}[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: Over 1% of ballots take more than a second to confirm. }

      - alert: AulaAggregatorBehind
        expr: aula_aggregator_lag > 500
        for: 5m
        labels: { severity: warning }
        annotations: { summary: An aggregator stays behind the log. }

      - alert: AulaCountStopped
        expr: aula_stuck_terms > 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: A term's count has stopped at a damaged record. }

      - alert: AulaSolvesWaiting
        expr: max(aula_solves_queued) > 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: Solves have been waiting for a matcher for 30 minutes. }

      - alert: AulaSolveFailed
        expr: sum(increase(aula_solves_total{outcome="failed"}[30m])) > 0
        labels: { severity: warning }
        annotations: { summary: A solve has failed through a fault of the server's. }

      # Backups run every 6 hours.
      - alert: AulaBackupOverdue
        expr: |
          sum(increase(aula_ballots_written_total[1w] offset 7h)) > 0
            unless sum(increase(aula_calls_total{grpc_method="ExportHistory", grpc_code="OK"}[7h])) > 0
        labels: { severity: warning }
        annotations: { summary: "There are recent ballots, and no backup for 7 hours." }
