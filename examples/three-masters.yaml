# The example of Tovar and Vasques, “Cycle time properties of the PROFIBUS timed-token protocol”.
# It shows how one long low-priority cycle makes the token late. The deadlines are ours.
format: 1
name: Three masters and a late token
bus:
  ring_latency: 1 ms
  ttr: 1 ms
masters:
  - address: 1
    streams:
      - {name: h1, priority: high, cycle: 8 ms, overhead: 0.8 ms, deadline: 160 ms}
      - {name: h2, priority: high, cycle: 6 ms, overhead: 0.6 ms, deadline: 160 ms}
      - {name: h3, priority: high, cycle: 7 ms, overhead: 0.7 ms, deadline: 160 ms}
      - {name: l1, priority: low, cycle: 10 ms}
  - address: 2
    streams:
      - {name: h1, priority: high, cycle: 8 ms, overhead: 0.8 ms, deadline: 160 ms}
      - {name: h2, priority: high, cycle: 15 ms, overhead: 1.5 ms, deadline: 160 ms}
      - {name: l1, priority: low, cycle: 30 ms}
      - {name: l2, priority: low, cycle: 18 ms}
  - address: 3
    streams:
      - {name: h1, priority: high, cycle: 8 ms, overhead: 0.8 ms, deadline: 160 ms}
      - {name: h2, priority: high, cycle: 18 ms, overhead: 1.8 ms, deadline: 160 ms}
