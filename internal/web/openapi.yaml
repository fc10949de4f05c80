openapi: 3.0.3
info:
  title: rosterd
  version: "1"
  license: {name: MIT}
  description: >-
    The published roster, and the actions of a planner, which send events. Times are RFC 3339 in UTC, and intervals are
    half-open. Fields may be added. The token is needed beyond loopback, and wherever http.token is set.
    docs/operations.md describes /healthz, /readyz, /status and /metrics.
security: [{}, {bearer: []}, {basic: []}]

paths:
  /api/v1/desks:
    get:
      operationId: listDesks
      summary: The desks that this daemon plans now. A standby has none.
      responses:
        "200":
          description: In order of name.
          content: {application/json: {schema: {$ref: "#/components/schemas/Desks"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/roster:
    get:
      operationId: getRoster
      summary: The published roster. It is a plan file too.
      parameters: [{$ref: "#/components/parameters/desk"}]
      responses:
        "200": {description: The roster., content: {application/json: {schema: {$ref: "#/components/schemas/Roster"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/roster.csv:
    get:
      operationId: getRosterTable
      summary: The roster for a spreadsheet, with a row for each assigned fixture and each empty shift.
      parameters: [{$ref: "#/components/parameters/desk"}, {$ref: "#/components/parameters/timezone"}]
      responses:
        "200":
          description: UTF-8 with a byte-order mark. An apostrophe stands before text that could run as a formula.
          content: {text/csv: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/shifts:
    get:
      operationId: getOperatorShifts
      summary: One operator's shifts, and the addresses of their calendar feed and their page.
      parameters: [{$ref: "#/components/parameters/desk"}, {$ref: "#/components/parameters/operator"}]
      responses:
        "200":
          description: In order of start.
          content: {application/json: {schema: {$ref: "#/components/schemas/OperatorShifts"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/uncovered:
    get:
      operationId: listUncovered
      summary: The fixtures that start in the window and that nobody watches to their end, or is watching now.
      parameters: [{$ref: "#/components/parameters/desk"}]
      responses:
        "200":
          description: "Mandatory ones first, then by priority."
          content: {application/json: {schema: {$ref: "#/components/schemas/Uncovered"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/attention:
    get:
      operationId: listAttention
      summary: Today's coverage and what needs a planner. The answer moves with the clock, with no new revision.
      parameters: [{$ref: "#/components/parameters/desk"}]
      responses:
        "200":
          description: For planners alone, since it may say that somebody is off sick.
          content: {application/json: {schema: {$ref: "#/components/schemas/Attention"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/explanation:
    get:
      operationId: explainFixture
      summary: Why a fixture is uncovered, or who else could take it.
      parameters:
        - $ref: "#/components/parameters/desk"
        - {name: fixture, in: query, required: true, description: The fixture's id., schema: {type: string}}
        - name: limit
          in: query
          description: How many candidates to give. 0 gives all.
          schema: {type: integer, minimum: 0, default: 10}
      responses:
        "200":
          description: The explanation.
          content: {application/json: {schema: {$ref: "#/components/schemas/Explanation"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/gaps:
    get:
      operationId: getGaps
      summary: Uncovered priority by hour and group, from now to the end of the open days.
      parameters:
        - $ref: "#/components/parameters/desk"
        - $ref: "#/components/parameters/timezone"
        - name: limit
          in: query
          description: "How many openings to give, up to 100. 0 gives 100."
          schema: {type: integer, minimum: 0, default: 10}
      responses:
        "200":
          description: Each list has the greatest loss first.
          content: {application/json: {schema: {$ref: "#/components/schemas/Gaps"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/actions:
    get:
      operationId: getRight
      summary: Whether this request could confirm an action.
      responses:
        "200": {description: The right., content: {application/json: {schema: {$ref: "#/components/schemas/Right"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/actions/preview:
    post:
      operationId: previewAction
      summary: The dry run of an action. It changes nothing, so whoever may read may ask.
      parameters: [{$ref: "#/components/parameters/desk"}, {$ref: "#/components/parameters/timezone"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Action"}}}}
      responses:
        "200":
          description: What would happen, with the key and expect that confirm it.
          content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}}
        default: {$ref: "#/components/responses/ActionError"}
  /api/v1/actions/confirm:
    post:
      operationId: confirmAction
      summary: Send an action's events, and wait up to 10 s for their effect.
      description: >-
        It needs http.planner_token. With none set, it is open only on loopback, with the embedded broker and no
        http.token. The same key again sends nothing more, and gets the first answer.
      security: [{}, {planner: []}]
      parameters: [{$ref: "#/components/parameters/desk"}, {$ref: "#/components/parameters/timezone"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Action"}}}}
      responses:
        "200": {description: What happened., content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}}}
        "409":
          description: The outcome is no longer that of the dry run, so nothing was sent.
          content: {application/json: {schema: {$ref: "#/components/schemas/Outdated"}}}
        default: {$ref: "#/components/responses/ActionError"}
  /api/v1/cover:
    get:
      operationId: listCover
      summary: Who could take what is uncovered of an operator's lost shift. It has contacts, which are for planners.
      parameters:
        - $ref: "#/components/parameters/desk"
        - $ref: "#/components/parameters/timezone"
        - $ref: "#/components/parameters/operator"
        - $ref: "#/components/parameters/day"
        - {name: from, in: query, description: "When they could be there, such as 10:30.", schema: {type: string}}
      responses:
        "200": {description: The best first., content: {application/json: {schema: {$ref: "#/components/schemas/Cover"}}}}
        default: {$ref: "#/components/responses/ActionError"}
  /api/v1/swaps:
    get:
      operationId: listSwaps
      summary: With whom an operator could legally swap a shift.
      parameters:
        - $ref: "#/components/parameters/desk"
        - $ref: "#/components/parameters/timezone"
        - $ref: "#/components/parameters/operator"
        - $ref: "#/components/parameters/day"
      responses:
        "200":
          description: Those that lose the fewest fixtures come first.
          content: {application/json: {schema: {$ref: "#/components/schemas/Swaps"}}}
        default: {$ref: "#/components/responses/ActionError"}
  /api/v1/updates:
    get:
      operationId: followUpdates
      summary: Server-sent events that say when to ask again.
      responses:
        "200":
          description: >-
            A view event, with a Desk as its data, comes for each desk at once and whenever it has something new to
            show. An alive event, with the number of desks, follows those and comes every 15 s.
          content: {text/event-stream: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Error"}
  /feed.ics:
    get:
      operationId: getOperatorFeed
      summary: One operator's shifts as iCalendar.
      security: [{}, {bearer: []}, {basic: []}, {feedKey: []}]
      parameters:
        - {$ref: "#/components/parameters/desk"}
        - {$ref: "#/components/parameters/operator"}
        - {$ref: "#/components/parameters/timezone"}
      responses:
        "200":
          description: An event for each shift. Its description is in the operator's own zone, unless one is asked for.
          content: {text/calendar: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Error"}
  /operator:
    get:
      operationId: getOperatorPage
      summary: One operator's own page, which shows nothing of anybody else.
      security: [{}, {bearer: []}, {basic: []}, {pageKey: []}]
      parameters:
        - {$ref: "#/components/parameters/desk"}
        - {$ref: "#/components/parameters/operator"}
        - {$ref: "#/components/parameters/timezone"}
      responses:
        "200":
          description: "Their next shifts, last change and hours, in their own zone unless one is asked for."
          content: {text/html: {schema: {type: string}}}
        default:
          description: A page that says what to do. A wrong key gives 403.
          content: {text/html: {schema: {type: string}}}
  /api/v1/openapi.yaml:
    get:
      operationId: getDescription
      summary: This document.
      responses:
        "200": {description: OpenAPI., content: {application/yaml: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/board:
    get:
      operationId: getBoard
      summary: What the board draws. Its form may change with any release.
      parameters: [{$ref: "#/components/parameters/desk"}, {$ref: "#/components/parameters/timezone"}]
      responses:
        "200": {description: For the board alone., content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/view:
    get:
      operationId: getView
      summary: All that rosterd's own commands ask of a desk. Its form may change with any release.
      parameters: [{$ref: "#/components/parameters/desk"}]
      responses:
        "200": {description: For commands of the same release., content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer, description: The setting http.token.}
    basic: {type: http, scheme: basic, description: "The setting http.token as the password, with any user name."}
    planner: {type: http, scheme: bearer, description: "The setting http.planner_token. It allows reading too."}
    feedKey:
      type: apiKey
      in: query
      name: key
      description: "Part of the feed address that /api/v1/shifts gives. It opens that feed alone."
    pageKey:
      type: apiKey
      in: query
      name: key
      description: "Part of the page address that /api/v1/shifts gives. It opens that page alone."

  parameters:
    desk:
      name: desk
      in: query
      description: "Needed where the daemon has several desks, and none is named default."
      schema: {type: string}
    operator: {name: operator, in: query, required: true, description: The operator's id., schema: {type: string}}
    day:
      name: day
      in: query
      description: "The day on which the shift starts: a date, today, tomorrow or a weekday. The default is the next."
      schema: {type: string}
    timezone:
      name: timezone
      in: query
      description: "A zone such as Europe/Vienna. The default is the desk's."
      schema: {type: string}

  responses:
    Error:
      description: >-
        400 for a bad parameter, 401 with no token or a wrong one, 403 for a foreign Host on loopback,
        404 for an unknown desk, operator or fixture, and 503 while the daemon shows no desk.
      content: {application/json: {schema: {type: object, required: [error], properties: {error: {type: string}}}}}
    ActionError:
      description: >-
        As for any route, and 403 without the right or from another origin, 413 for a body over 16 KiB, 415 for one
        that is not JSON, 422 for what cannot be done to this roster, and 503 where the broker does not answer.
      content: {application/json: {schema: {type: object, required: [error], properties: {error: {type: string}}}}}

  schemas:
    Right:
      type: object
      required: [right]
      properties:
        right:
          type: string
          enum: [act, token, copy]
          description: It may confirm; it may with the planner's token; or only a command can act.
        why: {type: string}
    Action:
      type: object
      description: A command of docs/actions.md. Its arguments and flags are fields, and take the same text.
      required: [action]
      properties:
        action:
          type: string
          enum: [sick, cover, swap, overrun, delay, add, pin, unpin, avoid, lock, unlock, cancel]
        operator: {type: string}
        with: {type: string, description: "Who covers, or the other operator of a swap."}
        fixture: {type: string}
        shift: {type: string}
        day: {type: string}
        from: {type: string}
        until: {type: string}
        reason: {type: string}
        by: {type: string, description: "The length of an overrun or a delay, such as 30m."}
        name: {type: string, description: The name of a match that is added.}
        group: {type: string}
        start: {type: string}
        end: {type: string}
        length: {type: string}
        priority: {type: integer}
        skill: {type: integer}
        parallel: {type: integer}
        mandatory: {type: boolean}
        undo: {type: boolean}
        keep_cover: {type: boolean}
        force: {type: boolean}
        key: {type: string, description: "To confirm: the dry run's."}
        expect: {type: string, description: "To confirm: the dry run's."}
        actor: {type: string, description: "Who acts. The default is the user name of Basic, or else board."}
    Report:
      type: object
      required: [title, lines, summary, changes, uncovered, warnings, command]
      properties:
        title: {type: string}
        lines: {type: array, items: {type: string}, description: What the events say.}
        summary: {type: string}
        changes:
          type: array
          items:
            type: object
            properties:
              {operator: {type: string}, name: {type: string}, shift: {type: string}, text: {type: string}}
        uncovered:
          type: array
          items: {type: object, properties: {fixture: {type: string}, text: {type: string}}}
        warnings: {type: array, items: {type: string}}
        command: {type: string, description: The same action for a POSIX shell.}
        blocked: {type: string, description: "In a dry run, why it would be refused."}
        forcible: {type: boolean, description: It would be sent with force.}
        key: {type: string, description: "In a dry run, a new one each time."}
        expect: {type: string, description: "In a dry run, a digest of the changes that the action forces."}
        sent: {type: boolean}
        revision: {type: integer, description: It is 0 where no shift had to change.}
        pending: {type: boolean, description: The daemon has not shown the effect yet.}
    Outdated:
      type: object
      required: [error, preview]
      properties: {error: {type: string}, preview: {$ref: "#/components/schemas/Report"}}
    Unable:
      type: array
      items: {type: object, properties: {operator: {type: string}, name: {type: string}, text: {type: string}}}
    Cover:
      type: object
      required: [operator, day, start, end, text, fixtures, candidates, unable]
      properties:
        operator: {type: string}
        name: {type: string}
        day: {type: string, format: date}
        start: {$ref: "#/components/schemas/Time"}
        end: {$ref: "#/components/schemas/Time"}
        text: {type: string}
        fixtures: {$ref: "#/components/schemas/Ids"}
        candidates:
          type: array
          items:
            type: object
            properties:
              operator: {type: string}
              name: {type: string}
              contact: {type: string}
              "off": {type: boolean, description: They have offered no hours on that day.}
              fixtures: {$ref: "#/components/schemas/Ids"}
              priority: {type: integer}
              share: {type: number, description: Of the uncovered priority.}
              start: {$ref: "#/components/schemas/Time"}
              end: {$ref: "#/components/schemas/Time"}
              week_minutes: {type: integer}
              week_minutes_after: {type: integer}
              week_limit_minutes: {type: integer, description: It is 0 where there is none.}
              text: {type: string}
              week: {type: string}
        unable: {$ref: "#/components/schemas/Unable"}
    Swaps:
      type: object
      required: [candidates, unable]
      properties:
        candidates:
          type: array
          items:
            type: object
            properties:
              operator: {type: string}
              name: {type: string}
              start: {$ref: "#/components/schemas/Time"}
              end: {$ref: "#/components/schemas/Time"}
              text: {type: string}
              with: {type: string, description: What to give as `with` in the action.}
              left: {type: integer, description: The fixtures that would be lost. Above 0 the swap needs force.}
        unable: {$ref: "#/components/schemas/Unable"}
    Time: {type: string, format: date-time}
    Revision: {type: integer, minimum: 0, description: It is 0 until something is published.}
    Ids: {type: array, items: {type: string}}
    Span:
      type: object
      required: [start, end]
      properties: {start: {$ref: "#/components/schemas/Time"}, end: {$ref: "#/components/schemas/Time"}}
    Spans: {type: array, items: {$ref: "#/components/schemas/Span"}}
    Desk:
      type: object
      required: [desk, revision, at]
      properties:
        desk: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        at: {$ref: "#/components/schemas/Time"}
    Desks:
      type: object
      required: [desks]
      properties: {desks: {type: array, items: {$ref: "#/components/schemas/Desk"}}}
    Fixture:
      type: object
      required: [id, group, start, end, priority]
      properties:
        id: {type: string}
        group: {type: string}
        start: {$ref: "#/components/schemas/Time"}
        end: {$ref: "#/components/schemas/Time"}
        priority: {type: integer, minimum: 0}
        skill: {type: integer, minimum: 0, maximum: 100, description: The level wanted. Absent for 0.}
        parallel:
          type: integer
          minimum: 1
          maximum: 12
          description: How many like it can be watched at once. Absent for 1.
        mandatory: {type: boolean}
        follows: {type: string}
        name: {type: string}
        stage:
          type: string
          enum: [begun, frozen, open, later]
          description: In a list of uncovered ones. Later is after the open days.
    Shifts:
      type: array
      items:
        type: object
        required: [id, operator, start, end, breaks, fixtures]
        properties:
          id: {type: string, description: That of its availability.}
          operator: {type: string}
          start: {$ref: "#/components/schemas/Time"}
          end: {$ref: "#/components/schemas/Time"}
          breaks: {$ref: "#/components/schemas/Spans"}
          away:
            type: array
            description: Unpaid time inside the shift in which the operator is not available.
            items: {$ref: "#/components/schemas/Span"}
          fixtures:
            type: array
            items:
              type: object
              required: [id, group, start, end]
              description: >-
                Start and end are the whole fixture's. From and until, where given, bound the part that this shift
                watches. A fixture that is handed over is in two shifts: count it in the one that has no until.
              properties:
                id: {type: string}
                group: {type: string}
                start: {$ref: "#/components/schemas/Time"}
                end: {$ref: "#/components/schemas/Time"}
                from: {$ref: "#/components/schemas/Time"}
                until: {$ref: "#/components/schemas/Time"}
    Absences:
      type: array
      description: Their reasons are left out.
      items:
        type: object
        required: [id, operator, start, end]
        properties:
          id: {type: string}
          operator: {type: string}
          start: {$ref: "#/components/schemas/Time"}
          end: {$ref: "#/components/schemas/Time"}
    Weeks:
      type: array
      description: Each week that touches the window, and in which the operator works or is available.
      items:
        type: object
        required: [operator, start, end, work_minutes, available]
        properties:
          operator: {type: string}
          start: {$ref: "#/components/schemas/Time"}
          end: {$ref: "#/components/schemas/Time"}
          work_minutes: {type: integer, description: "Completed and published shifts, less breaks and time away."}
          limit_minutes: {type: integer, description: Absent where the ruleset has no weekly limit.}
          target_minutes: {type: integer}
          available: {type: boolean}
    Roster:
      type: object
      required: [desk, revision, at, window, shifts, completed, locked, absences, weeks, score, unmet]
      properties:
        desk: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        at: {$ref: "#/components/schemas/Time"}
        window:
          type: object
          required: [start, end, open, days, timezone]
          properties:
            start: {$ref: "#/components/schemas/Time"}
            end: {$ref: "#/components/schemas/Time"}
            open: {$ref: "#/components/schemas/Span"}
            days: {$ref: "#/components/schemas/Spans"}
            timezone: {type: string}
        shifts: {$ref: "#/components/schemas/Shifts"}
        completed:
          type: array
          items: {type: string}
          description: The ids of the shifts that are over. Each operator's last one stays listed.
        locked: {$ref: "#/components/schemas/Ids"}
        absences: {$ref: "#/components/schemas/Absences"}
        weeks: {$ref: "#/components/schemas/Weeks"}
        score:
          type: object
          description: That of the open days.
          required: [priority, penalty, groups, consecutive, workload, objective, shifts, assigned]
          properties:
            priority: {type: integer}
            penalty: {type: integer}
            groups: {type: number}
            consecutive: {type: integer}
            workload: {type: number}
            objective: {type: number}
            shifts: {type: integer}
            assigned: {type: integer}
            imbalance: {type: number, description: Given where solver.fairness is set.}
        unmet:
          type: array
          items:
            type: object
            required: [kind, fixture, reason]
            properties:
              kind: {type: string, enum: [pin, mandatory]}
              fixture: {type: string}
              operator: {type: string}
              reason: {type: string}
    OperatorShifts:
      type: object
      required: [desk, revision, at, operator, sequence, shifts, completed, locked, absences, weeks, feed, page]
      properties:
        desk: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        at: {$ref: "#/components/schemas/Time"}
        operator: {type: string}
        sequence: {type: integer, minimum: 0, description: That of the operator's last message.}
        shifts: {$ref: "#/components/schemas/Shifts"}
        completed: {$ref: "#/components/schemas/Ids"}
        locked: {$ref: "#/components/schemas/Ids"}
        absences: {$ref: "#/components/schemas/Absences"}
        weeks: {$ref: "#/components/schemas/Weeks"}
        feed: {type: string, description: "The feed's path and query, with its key where a token is set."}
        page: {type: string, description: "The same for the operator's own page."}
    Uncovered:
      type: object
      required: [desk, revision, at, fixtures]
      properties:
        desk: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        at: {$ref: "#/components/schemas/Time"}
        fixtures: {type: array, items: {$ref: "#/components/schemas/Fixture"}}
    Coverage:
      type: object
      description: The fixtures of a period that are neither over nor called off.
      required: [start, end, fixtures, covered, uncovered, priority, covered_priority, percent]
      properties:
        start: {$ref: "#/components/schemas/Time"}
        end: {$ref: "#/components/schemas/Time"}
        fixtures: {type: integer}
        covered: {type: integer, description: "Somebody sees each to its end, and is on it now if it is running."}
        uncovered: {type: integer}
        priority: {type: integer}
        covered_priority: {type: integer}
        percent:
          type: string
          description: >-
            The covered share of the priority, such as 97.3%. It is rounded down, is below 100.0% while anything is
            uncovered, and is empty where there are no fixtures.
    Coverages:
      type: object
      description: Today is what is running or still starts today. Open is what starts on the open days.
      required: [today, open]
      properties: {today: {$ref: "#/components/schemas/Coverage"}, open: {$ref: "#/components/schemas/Coverage"}}
    Attention:
      type: object
      required: [desk, revision, at, now, coverage, attention, uncovered, lost_shifts]
      properties:
        desk: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        at: {$ref: "#/components/schemas/Time"}
        now: {$ref: "#/components/schemas/Time"}
        coverage: {$ref: "#/components/schemas/Coverages"}
        uncovered: {$ref: "#/components/schemas/Ids"}
        attention:
          type: array
          description: "Each fixture once, the most urgent first."
          items:
            type: object
            required: [kind, fixture, name, group, start, end, priority, mandatory, label, text]
            properties:
              kind: {type: string, enum: [unwatched, mandatory, lost, pin]}
              fixture: {type: string}
              name: {type: string}
              group: {type: string}
              start: {$ref: "#/components/schemas/Time"}
              end: {$ref: "#/components/schemas/Time"}
              priority: {type: integer}
              mandatory: {type: boolean}
              label: {type: string}
              text: {type: string}
              operator: {type: string, description: "Who lost it, or else whom its unmet pin names."}
              shift: {type: string, description: The shift that lost it.}
        lost_shifts:
          type: array
          description: "Shifts with hours, not all over, that their operator can no longer work. Each is as it was."
          items:
            type: object
            required: [shift, operator, start, end, day, hours, whole, why, fixtures, uncovered, lost_again]
            properties:
              shift: {type: string}
              operator: {type: string}
              start: {$ref: "#/components/schemas/Time"}
              end: {$ref: "#/components/schemas/Time"}
              day: {type: string, format: date}
              hours: {$ref: "#/components/schemas/Spans"}
              whole: {type: boolean, description: Nothing is left of the shift.}
              absence: {type: string}
              why: {type: string, enum: [off sick, away, absent, no longer available]}
              fixtures: {$ref: "#/components/schemas/Ids"}
              uncovered: {$ref: "#/components/schemas/Ids"}
              lost_again:
                type: array
                items: {type: string}
                description: Uncovered fixtures that count in the lost shift of a colleague who had taken them over.
    Explanation:
      type: object
      required: [desk, revision, at, fixture, verdict, summary, candidates, more]
      properties:
        desk: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        at: {$ref: "#/components/schemas/Time"}
        fixture: {$ref: "#/components/schemas/Fixture"}
        verdict:
          type: string
          enum: [covered, impossible, not_worth_it, improvable, frozen, outranked, begun, locked, called_off]
        summary: {type: string}
        operator: {type: string, description: Who has a covered fixture.}
        shift: {type: string}
        more: {type: integer, description: How many candidates the limit left out.}
        ways:
          type: array
          description: "What a planner can do about it, best first. Absent where all is well."
          items:
            type: object
            required: [action, label, text]
            properties:
              action: {type: string, enum: [pin, cover, unpin, cancel]}
              fixture: {type: string}
              operator: {type: string}
              shift: {type: string}
              day: {type: string, format: date}
              label: {type: string}
              text: {type: string}
        candidates:
          type: array
          description: "One for each near operator, best first."
          items:
            type: object
            required: [operator, availability, text]
            properties:
              operator: {type: string}
              availability: {type: string}
              hours:
                type: object
                description: Those of their shift with that id as it is now. Absent where they have none.
                properties: {start: {$ref: "#/components/schemas/Time"}, end: {$ref: "#/components/schemas/Time"}}
              rule:
                type: string
                description: What breaks if they give up nothing.
                enum: [skill, availability, absence, excluded, bandwidth, groups, length, break, long break, stretch,
                  rest, day, week, weekly rest, days in a row]
              rule_text: {type: string, description: The rule in a few plain words.}
              swap: {$ref: "#/components/schemas/Swap"}
              text: {type: string}
    Swap:
      type: object
      description: >-
        What a pin to the candidate would change. Its shifts replace those with their ids, or are new, and the first
        holds the fixture.
      required: [hours, shifts, gain, change_cost]
      properties:
        hours: {$ref: "#/components/schemas/Span"}
        shifts: {$ref: "#/components/schemas/Shifts"}
        removed: {type: array, items: {type: string}, description: The shifts that go.}
        drops: {type: array, items: {type: string}, description: The fixtures that it leaves uncovered.}
        gain: {type: number, description: The change in the objective. Below 0 it is a loss.}
        change_cost: {type: number, description: What the stability settings charge for it.}
        obstacle:
          type: string
          enum: [frozen, locked, mandatory, pin]
          description: What keeps the search from it whatever it gains.
    GroupGaps:
      type: array
      items:
        type: object
        required: [group, fixtures, priority, mandatory]
        properties:
          group: {type: string}
          fixtures: {type: integer}
          priority: {type: integer}
          mandatory: {type: integer}
    Gaps:
      type: object
      required: [desk, revision, at, fixtures, priority, mandatory, total, coverage, hours, groups, openings]
      properties:
        desk: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        at: {$ref: "#/components/schemas/Time"}
        fixtures: {type: integer}
        priority: {type: integer}
        mandatory: {type: integer}
        total:
          type: object
          description: All that there was to cover.
          properties: {fixtures: {type: integer}, priority: {type: integer}, mandatory: {type: integer}}
        coverage: {$ref: "#/components/schemas/Coverages"}
        groups: {$ref: "#/components/schemas/GroupGaps"}
        hours:
          type: array
          description: A fixture counts in the hour in which it starts, and one that is running in this hour.
          items:
            type: object
            required: [start, end, fixtures, priority, mandatory, groups]
            properties:
              start: {$ref: "#/components/schemas/Time"}
              end: {$ref: "#/components/schemas/Time"}
              fixtures: {type: integer}
              priority: {type: integer}
              mandatory: {type: integer}
              groups: {$ref: "#/components/schemas/GroupGaps"}
        openings:
          type: array
          description: Legal shifts of uncovered fixtures, for one more operator of a group. No two share a fixture.
          items:
            type: object
            required: [group, start, end, fixtures, priority, mandatory, parallel, breaks, covers]
            properties:
              group: {type: string}
              start: {$ref: "#/components/schemas/Time"}
              end: {$ref: "#/components/schemas/Time"}
              fixtures: {type: integer}
              priority: {type: integer}
              mandatory: {type: integer}
              parallel: {type: integer, description: How many the operator is taken to watch at once.}
              breaks: {$ref: "#/components/schemas/Spans"}
              covers: {$ref: "#/components/schemas/Ids"}
              frozen: {type: boolean, description: "It starts in frozen time, where only pins make a new shift."}
