# The network of Lo Bello, Bucolo and Mirabella, “A modified token passing scheme for enhanced scheduling in Profibus networks”.
# Only the rotating ring guarantees the fast masters' 5 ms; we lengthened the slow deadline to what it can guarantee.
format: 1
name: Twenty masters on a rotating ring
profile: rotating_ring
bus:
  baud: 1000000
  gap_cycle: 0 us
masters:
  - address: 1
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 2
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 3
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 4
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 5
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 6
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 7
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 8
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 9
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 10
    ring: fast
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 5 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 11
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 12
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 13
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 14
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 15
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 16
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 17
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 18
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 19
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
  - address: 20
    ring: slow
    streams:
      - {name: control, priority: high, cycle: 250 us, deadline: 40 ms}
      - {name: data, priority: low, cycle: 250 us}
