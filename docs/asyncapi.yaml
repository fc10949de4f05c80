asyncapi: 3.0.0
info:
  title: rosterd
  version: 1.0.0
  description: >-
    Fixtures and availabilities come in as CloudEvents, and changes to the roster go out.
    The addresses are the default topics. events.md gives the rules that a schema cannot.
  license: {name: MIT}
defaultContentType: application/cloudevents+json

servers:
  local:
    host: 127.0.0.1:9092
    protocol: kafka
    description: The embedded broker. Any Kafka cluster can take its place.

channels:
  fixtures:
    address: fixtures
    description: >-
      Any type of event, with any key, on any number of partitions. In binary mode
      the attributes are ce_ headers, and the value is the payload's data alone.
    messages:
      fixture.upserted: {$ref: '#/components/messages/fixture.upserted'}
      fixture.removed: {$ref: '#/components/messages/fixture.removed'}
      availability.upserted: {$ref: '#/components/messages/availability.upserted'}
      availability.removed: {$ref: '#/components/messages/availability.removed'}
      operator.upserted: {$ref: '#/components/messages/operator.upserted'}
      operator.removed: {$ref: '#/components/messages/operator.removed'}
      ruleset.upserted: {$ref: '#/components/messages/ruleset.upserted'}
      ruleset.removed: {$ref: '#/components/messages/ruleset.removed'}
      pin.upserted: {$ref: '#/components/messages/pin.upserted'}
      pin.removed: {$ref: '#/components/messages/pin.removed'}
      absence.upserted: {$ref: '#/components/messages/absence.upserted'}
      absence.removed: {$ref: '#/components/messages/absence.removed'}
      exclusion.upserted: {$ref: '#/components/messages/exclusion.upserted'}
      exclusion.removed: {$ref: '#/components/messages/exclusion.removed'}
      lock.upserted: {$ref: '#/components/messages/lock.upserted'}
      lock.removed: {$ref: '#/components/messages/lock.removed'}
      shift.adopted: {$ref: '#/components/messages/shift.adopted'}
  availability:
    address: availability
    description: Read just as fixtures is.
    messages:
      fixture.upserted: {$ref: '#/components/messages/fixture.upserted'}
      fixture.removed: {$ref: '#/components/messages/fixture.removed'}
      availability.upserted: {$ref: '#/components/messages/availability.upserted'}
      availability.removed: {$ref: '#/components/messages/availability.removed'}
      operator.upserted: {$ref: '#/components/messages/operator.upserted'}
      operator.removed: {$ref: '#/components/messages/operator.removed'}
      ruleset.upserted: {$ref: '#/components/messages/ruleset.upserted'}
      ruleset.removed: {$ref: '#/components/messages/ruleset.removed'}
      pin.upserted: {$ref: '#/components/messages/pin.upserted'}
      pin.removed: {$ref: '#/components/messages/pin.removed'}
      absence.upserted: {$ref: '#/components/messages/absence.upserted'}
      absence.removed: {$ref: '#/components/messages/absence.removed'}
      exclusion.upserted: {$ref: '#/components/messages/exclusion.upserted'}
      exclusion.removed: {$ref: '#/components/messages/exclusion.removed'}
      lock.upserted: {$ref: '#/components/messages/lock.upserted'}
      lock.removed: {$ref: '#/components/messages/lock.removed'}
      shift.adopted: {$ref: '#/components/messages/shift.adopted'}
  rosters:
    address: rosters
    description: Delivery is at least once. A repeat has the same id and the same bytes.
    messages:
      roster.changed: {$ref: '#/components/messages/roster.changed'}
      shift.completed: {$ref: '#/components/messages/shift.completed'}
      plan.published: {$ref: '#/components/messages/plan.published'}
  rejected:
    address: rosterd.rejected
    messages:
      rejected: {$ref: '#/components/messages/rejected'}

operations:
  receiveFixtures:
    action: receive
    channel: {$ref: '#/channels/fixtures'}
  receiveAvailability:
    action: receive
    channel: {$ref: '#/channels/availability'}
  sendRosters:
    action: send
    channel: {$ref: '#/channels/rosters'}
  sendRejected:
    action: send
    channel: {$ref: '#/channels/rejected'}

components:
  messages:
    fixture.upserted:
      name: fixture.upserted
      summary: A fixture is announced, or changes.
      payload: {$ref: './schemas/fixture.upserted.json'}
    fixture.removed:
      name: fixture.removed
      summary: A fixture is cancelled.
      payload: {$ref: './schemas/fixture.removed.json'}
    availability.upserted:
      name: availability.upserted
      summary: An operator can work, or the period changes.
      payload: {$ref: './schemas/availability.upserted.json'}
    availability.removed:
      name: availability.removed
      summary: An operator cannot work after all.
      payload: {$ref: './schemas/availability.removed.json'}
    operator.upserted:
      name: operator.upserted
      summary: An operator joins, or their skills change.
      payload: {$ref: './schemas/operator.upserted.json'}
    operator.removed:
      name: operator.removed
      summary: An operator leaves.
      payload: {$ref: './schemas/operator.removed.json'}
    ruleset.upserted:
      name: ruleset.upserted
      summary: Working-time rules are set, or change.
      payload: {$ref: './schemas/ruleset.upserted.json'}
    ruleset.removed:
      name: ruleset.removed
      summary: A ruleset goes. Its operators wait for another; default returns to its first values.
      payload: {$ref: './schemas/ruleset.removed.json'}
    pin.upserted:
      name: pin.upserted
      summary: A planner gives a fixture to an operator.
      payload: {$ref: './schemas/pin.upserted.json'}
    pin.removed:
      name: pin.removed
      summary: A planner takes a pin back.
      payload: {$ref: './schemas/pin.removed.json'}
    absence.upserted:
      name: absence.upserted
      summary: An operator cannot work for a period, whatever their availabilities say.
      payload: {$ref: './schemas/absence.upserted.json'}
    absence.removed:
      name: absence.removed
      summary: An absence is taken back.
      payload: {$ref: './schemas/absence.removed.json'}
    exclusion.upserted:
      name: exclusion.upserted
      summary: An operator is kept off a fixture, or the fixture is called off.
      payload: {$ref: './schemas/exclusion.upserted.json'}
    exclusion.removed:
      name: exclusion.removed
      summary: An exclusion is taken back.
      payload: {$ref: './schemas/exclusion.removed.json'}
    lock.upserted:
      name: lock.upserted
      summary: A planner holds a shift as it is.
      payload: {$ref: './schemas/lock.upserted.json'}
    lock.removed:
      name: lock.removed
      summary: A planner takes a lock back.
      payload: {$ref: './schemas/lock.removed.json'}
    shift.adopted:
      name: shift.adopted
      summary: A shift of an existing roster, which the daemon starts from.
      payload: {$ref: './schemas/shift.adopted.json'}
    roster.changed:
      name: roster.changed
      summary: What one revision changed for one operator.
      payload: {$ref: './schemas/roster.changed.json'}
      bindings:
        kafka:
          key: {type: string, description: The operator's id.}
    shift.completed:
      name: shift.completed
      summary: Sent once for each shift, after it ends.
      payload: {$ref: './schemas/shift.completed.json'}
      bindings:
        kafka:
          key: {type: string, description: The operator's id.}
    plan.published:
      name: plan.published
      summary: Closes a revision.
      payload: {$ref: './schemas/plan.published.json'}
      bindings:
        kafka:
          key: {type: string, const: plan}
    rejected:
      name: rejected
      summary: An invalid event with its key, value and headers as they came, and these headers besides.
      contentType: application/octet-stream
      headers: {$ref: './schemas/rejected-headers.json'}
