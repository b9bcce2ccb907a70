# The example of Tovar and Vasques, “Real-time fieldbus communications using Profibus networks”.
# The paper allows a T_TR of 8 ms; our bounds allow twice that.
format: 1
name: Six masters with tight deadlines
deadline_covers: start
bus:
  ring_latency: 0.1 ms
masters:
  - address: 1
    low_per_visit: 3
    streams:
      - {name: h1, priority: high, cycle: 2 ms, deadline: 50 ms}
      - {name: h2, priority: high, cycle: 2 ms, deadline: 100 ms}
      - {name: low, priority: low, cycle: 2 ms}
  - address: 2
    low_per_visit: 3
    streams:
      - {name: h1, priority: high, cycle: 2 ms, deadline: 90 ms}
      - {name: h2, priority: high, cycle: 2 ms, deadline: 80 ms}
      - {name: h3, priority: high, cycle: 2 ms, deadline: 140 ms}
      - {name: low, priority: low, cycle: 2 ms}
  - address: 3
    low_per_visit: 3
    streams:
      - {name: h1, priority: high, cycle: 2 ms, deadline: 120 ms}
      - {name: h2, priority: high, cycle: 2 ms, deadline: 130 ms}
      - {name: h3, priority: high, cycle: 2 ms, deadline: 110 ms}
      - {name: low, priority: low, cycle: 2 ms}
  - address: 4
    low_per_visit: 3
    streams:
      - {name: h1, priority: high, cycle: 2 ms, deadline: 60 ms}
      - {name: h2, priority: high, cycle: 2 ms, deadline: 200 ms}
      - {name: h3, priority: high, cycle: 2 ms, deadline: 140 ms}
      - {name: low, priority: low, cycle: 2 ms}
  - address: 5
    low_per_visit: 3
    streams:
      - {name: h1, priority: high, cycle: 2 ms, deadline: 60 ms}
      - {name: h2, priority: high, cycle: 2 ms, deadline: 100 ms}
      - {name: h3, priority: high, cycle: 2 ms, deadline: 100 ms}
      - {name: low, priority: low, cycle: 2 ms}
  - address: 6
    low_per_visit: 3
    streams:
      - {name: h1, priority: high, cycle: 2 ms, deadline: 80 ms}
      - {name: h2, priority: high, cycle: 2 ms, deadline: 80 ms}
      - {name: h3, priority: high, cycle: 2 ms, deadline: 100 ms}
      - {name: low, priority: low, cycle: 2 ms}
