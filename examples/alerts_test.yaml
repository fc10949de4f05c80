# promtool test rules examples/alerts_test.yaml
rule_files: [alerts.yaml]
tests:
  - name: a standby goes, or is no longer ready; a lone daemon that stood by as it started has lost none
    interval: 1m
    input_series:
      - {series: 'rosterd_ready{job="rosterd",instance="a"}', values: 1x90}
      - {series: 'rosterd_ready{job="rosterd",instance="b"}', values: 1x30 stale}
      - {series: 'rosterd_ready{job="rosterd",instance="c"}', values: 1x60 0x29}
      - {series: 'rosterd_desk_state{job="rosterd",instance="a",desk="gone",state="standby"}', values: 0x90}
      - {series: 'rosterd_desk_state{job="rosterd",instance="b",desk="gone",state="standby"}', values: 1x30 stale}
      - {series: 'rosterd_desk_state{job="rosterd",instance="a",desk="ill",state="standby"}', values: 0x90}
      - {series: 'rosterd_desk_state{job="rosterd",instance="c",desk="ill",state="standby"}', values: 1x90}
      - {series: 'rosterd_desk_state{job="rosterd",instance="a",desk="lone",state="standby"}', values: 1 0x89}
    alert_rule_test:
      - {alertname: RosterdStandbyLost, eval_time: 35m}
      - alertname: RosterdStandbyLost
        eval_time: 45m
        exp_alerts:
          - &gone
            exp_labels: {severity: warning, desk: gone}
            exp_annotations: {summary: No daemon stands by for desk gone any more.}
      - alertname: RosterdStandbyLost
        eval_time: 90m
        exp_alerts:
          - *gone
          - exp_labels: {severity: warning, desk: ill}
            exp_annotations: {summary: No daemon stands by for desk ill any more.}

  - name: a shift is due after ten minutes, and only one desk completes it
    interval: 1m
    input_series:
      - {series: 'rosterd_next_completion_timestamp_seconds{desk="prompt"}', values: 600x10 9000x20}
      - {series: 'rosterd_next_completion_timestamp_seconds{desk="late"}', values: 600x30}
    alert_rule_test:
      - {alertname: RosterdCompletionOverdue, eval_time: 15m}
      - alertname: RosterdCompletionOverdue
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, desk: late}
            exp_annotations: {summary: "A shift on desk late is over, and payroll has not been told."}

  - name: the facts grow towards their limit
    interval: 1m
    input_series:
      - {series: 'rosterd_facts_and_removals{desk="a"}', values: 700+10x20}
      - {series: 'rosterd_max_facts{desk="a"}', values: 1000x20}
    alert_rule_test:
      - {alertname: RosterdNearMaxFacts, eval_time: 10m}
      - alertname: RosterdNearMaxFacts
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, desk: a}
            exp_annotations: {summary: "Desk a is at 90% of horizon.max_facts, past which new facts are rejected."}

  - name: Redis fills up after five minutes, and the desk goes down
    interval: 1m
    input_series:
      - {series: 'rosterd_service_up{instance="a",service="redis"}', values: 1x5 0x15}
      - {series: 'rosterd_desk_state{instance="a",desk="a",state="consuming"}', values: 1x5 0x15}
      - {series: 'rosterd_desk_state{instance="b",desk="a",state="consuming"}', values: 0x21}
      - {series: 'rosterd_input_lag{desk="a",topic="fixtures"}', values: 0x5 2000x15}
    alert_rule_test:
      - {alertname: RosterdDeskNotRunning, eval_time: 5m}
      - alertname: RosterdDeskNotRunning
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical, desk: a}
            exp_annotations: {summary: No daemon consumes for desk a. rosterd status says why.}
      - alertname: RosterdServiceDown
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, service: redis}
            exp_annotations: {summary: a cannot use redis. rosterd status says why.}
      - alertname: RosterdFallingBehind
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, desk: a}
            exp_annotations: {summary: Desk a has 2000 events still to read.}

  - name: one desk's rejected topic fails once, and another's for good
    interval: 1m
    input_series:
      - {series: 'rosterd_rejected_write_failures_total{desk="once"}', values: 0 1x20}
      - {series: 'rosterd_rejected_write_failures_total{desk="always"}', values: 0+6x20}
    alert_rule_test:
      - alertname: RosterdRejectedTopicFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, desk: always}
            exp_annotations: {summary: Desk always cannot write its rejected topic. The log says why.}
