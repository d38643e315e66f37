# Written by `make infra`, from infra/generate.py and the code. Do not edit.
ops.schedule:
  purpose: flights, aircraft, crew, rosters, maintenance
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: compact
ops.disruptions:
  purpose: disruptions, revised or withdrawn
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
ops.movements:
  purpose: off-blocks, on-blocks, estimates, diversions
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
ops.telex:
  purpose: MVT, MVA and DIV messages, as telex text
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
ops.bookings:
  purpose: 'bookings: new, changed, cancelled'
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
ops.forecasts:
  purpose: demand still to come, by itinerary and class
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
ops.commands:
  purpose: a controller's commands
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
recovery.requests:
  purpose: a snapshot to recover
  partitions: 1
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '86400000'
    segment.ms: '86400000'
recovery.proposals:
  purpose: schedules for the services to price
  partitions: 1
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '3600000'
    segment.ms: '3600000'
recovery.turns:
  purpose: the aircraft's turns, for the crew service
  partitions: 1
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '3600000'
    segment.ms: '3600000'
recovery.cuts:
  purpose: Benders cuts
  partitions: 1
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '3600000'
    segment.ms: '3600000'
kernel.tasks:
  purpose: searches for the workers
  partitions: 8
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '3600000'
    segment.ms: '3600000'
kernel.results:
  purpose: what the workers found
  partitions: 1
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '3600000'
    segment.ms: '3600000'
recovery.plans:
  purpose: each better plan, and what became of it
  partitions: 1
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
seats.prices:
  purpose: each flight's bid price
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: compact,delete
    retention.ms: '3024000000'
    segment.ms: '3600000'
monitor.alerts:
  purpose: alerts, raised and cleared
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '604800000'
    segment.ms: '604800000'
monitor.progress:
  purpose: how each run is going
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '86400000'
    segment.ms: '86400000'
monitor.health:
  purpose: each part's heartbeat
  partitions: 1
  config:
    max.message.bytes: '1064960'
    cleanup.policy: delete
    retention.ms: '3600000'
    segment.ms: '3600000'
dead-letters:
  purpose: what was rejected, and why
  partitions: 1
  config:
    max.message.bytes: '16793600'
    cleanup.policy: delete
    retention.ms: '2419200000'
    segment.ms: '2419200000'
streams.changelog:
  purpose: the live state
  partitions: 1
  config:
    max.message.bytes: '50348032'
    cleanup.policy: compact
    segment.bytes: '67108864'
    segment.ms: '600000'
