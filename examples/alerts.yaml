# Prometheus alert rules for a scrape job named rosterd. docs/operations.md says what to do about each failure.
groups:
  - name: rosterd
    rules:
      - alert: RosterdGone
        expr: absent(up{job="rosterd"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No daemon answers."}
      - alert: RosterdDeskNotRunning
        expr: max by (desk) (rosterd_desk_state{state="consuming"}) == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No daemon consumes for desk {{ $labels.desk }}. rosterd status says why."}
      - alert: RosterdDeskStopped
        expr: rosterd_desk_state{state="stopped"} == 1
        labels: {severity: critical}
        annotations: {summary: "Desk {{ $labels.desk }} cannot go on without help. The log says what to do."}
      - alert: RosterdMessagesStuck
        expr: min_over_time(rosterd_outbox_depth[2m]) > 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Desk {{ $labels.desk }} has changes that nobody has been told of."}
      - alert: RosterdCompletionOverdue
        expr: time() - rosterd_next_completion_timestamp_seconds > 300
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "A shift on desk {{ $labels.desk }} is over, and payroll has not been told."}
      # Only a standby that is ready could take over.
      - record: desk:rosterd_desk_state:standbys
        expr: sum by (desk) (rosterd_desk_state{state="standby"} * on (job, instance) group_left rosterd_ready)
      - alert: RosterdStandbyLost
        # It needs a standby that lasted ten minutes in the last week, since a lone daemon stands by as it starts.
        expr: >-
          desk:rosterd_desk_state:standbys == 0 and max_over_time(
            (min_over_time(desk:rosterd_desk_state:standbys[10m]) and desk:rosterd_desk_state:standbys offset 10m)[7d:5m]
          ) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "No daemon stands by for desk {{ $labels.desk }} any more."}
      - alert: RosterdNearMaxFacts
        expr: rosterd_facts_and_removals / rosterd_max_facts > 0.8
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Desk {{ $labels.desk }} is at {{ $value | humanizePercentage }} of horizon.max_facts, past which new facts are rejected."}
      - alert: RosterdServiceDown
        expr: rosterd_service_up == 0
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} cannot use {{ $labels.service }}. rosterd status says why."}
      - alert: RosterdFailingOften
        expr: increase(rosterd_failures_total[15m]) > 10
        labels: {severity: warning}
        annotations: {summary: "The {{ $labels.part }} of desk {{ $labels.desk }} keeps failing."}
      - alert: RosterdRejectedTopicFailing
        expr: increase(rosterd_rejected_write_failures_total[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Desk {{ $labels.desk }} cannot write its rejected topic. The log says why."}
      - alert: RosterdStoreLostData
        expr: increase(rosterd_store_losses_total[1h]) > 0
        labels: {severity: warning}
        annotations: {summary: "The store of desk {{ $labels.desk }} lost data, which is rebuilt from the topics."}
      - alert: RosterdFallingBehind
        expr: sum by (desk) (rosterd_input_lag) > 1000
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Desk {{ $labels.desk }} has {{ $value }} events still to read."}
      - alert: RosterdNotReplanning
        # Four ticks of the default replan.cron.
        expr: time() - rosterd_last_replan_timestamp_seconds > 3600
        labels: {severity: warning}
        annotations: {summary: "Desk {{ $labels.desk }} has not replanned for an hour."}
      - alert: RosterdSlowToPublish
        expr: histogram_quantile(0.9, sum by (desk, le) (rate(rosterd_event_to_roster_seconds_bucket[1h]))) > 30
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Changes take over 30 s to reach the roster of desk {{ $labels.desk }}."}
      - alert: RosterdPlanRefused
        expr: increase(rosterd_refused_plans_total[1h]) > 0
        labels: {severity: warning}
        annotations: {summary: "The search of desk {{ $labels.desk }} broke a rule. The roster is legal, but this is a bug to report."}

  # These are for a planner, and not for whoever runs the machines.
  - name: rosterd-planning
    rules:
      - alert: RosterdUnmet
        expr: rosterd_unmet > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Desk {{ $labels.desk }} has {{ $value }} unmet of kind {{ $labels.kind }}. rosterd explain says why."}
      - alert: RosterdCoverageFell
        expr: rosterd_coverage_ratio{of="priority"} < 0.8 * avg_over_time(rosterd_coverage_ratio{of="priority"}[7d])
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "Desk {{ $labels.desk }} covers much less than usual. rosterd gaps says where."}
      - alert: RosterdEventsRejected
        expr: increase(rosterd_events_total{outcome="rejected"}[1h]) > 0
        labels: {severity: warning}
        annotations: {summary: "Desk {{ $labels.desk }} has rejected events. rosterd status gives the reasons."}
      - alert: RosterdFactsWaiting
        expr: rosterd_waiting_facts > 0
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "Facts on desk {{ $labels.desk }} name an unknown operator, ruleset or fixture."}
