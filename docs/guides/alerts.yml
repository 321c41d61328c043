# Example Prometheus alert rules for a Sluice node. The times suit the default settings.
groups:
  - name: sluice
    rules:
      - alert: SluiceDown
        expr: up{job="sluice"} == 0 or sluice_ready == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot sign. A long outage can cost the payments in flight."

      - alert: SluiceOutOfGas
        expr: sluice_gas_enough == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "No gas on chain {{ $labels.chain }}: send coin to the node's address."

      - alert: SluiceLowOnGas
        expr: sluice_gas_balance_wei < 0.1e18
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Less than 0.1 of the coin is left on chain {{ $labels.chain }}."

      - alert: SluiceStaleHead
        expr: sluice_chain_fresh == 0 or sluice_chain_head_age_seconds > 90
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "The view of chain {{ $labels.chain }} is not current: check its providers."

      - alert: SluiceDeadlineNear
        expr: sluice_deadline_seconds < 900
        labels: { severity: critical }
        annotations:
          summary: "A transaction on chain {{ $labels.chain }} must be mined within {{ $value }} s."

      - alert: SluiceFrozenChannel
        expr: sluice_channels{status="frozen"} > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} channels are frozen: see `sluice resume --help`."

      - alert: SluiceBudgetNearlyLent
        expr: sluice_liquidity_lent > 0.9 * sluice_liquidity_budget
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: "Over 90% of the budget in {{ $labels.asset }} is lent: raise liquidityBudget."

      - alert: SluiceRefusalsCostFees
        expr: >-
          sum by (chain, asset) (increase(sluice_refused_fees_total[1h]))
          > 0.1 * sum by (chain, asset) (increase(sluice_fees_total[1h]))
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: "Refusals cost over a tenth of the fees in {{ $labels.asset }}: see `sluice refusals`."

      - alert: SluicePaywallReturnsPayments
        expr: >-
          sum(increase(sluice_paywall_requests_total{outcome="returned"}[10m]))
          > sum(increase(sluice_paywall_requests_total{outcome="charged"}[10m]))
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Most paid requests end uncharged: check the service behind the paywall."

      - alert: SluiceAlarm
        expr: sluice_alarms > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The node has raised an alarm: see `sluice info`."
