# The case study of Al-Tak and Faraj, “PROFIBUS timing analysis under transient faults”.
# It fails: one retry cannot outlast a burst, so messages are lost, not just late.
format: 1
name: Four masters in electrical noise
bus:
  baud: 1500000
  ttr: 600 us
  slot_time: 225 us
  idle_time: 100 us
  gap_cycle: 0 us
  max_retries: 1
faults:
  bit_error_interval: 15 ms
  burst_interval: 15 ms
  burst_bits: 300
masters:
  - address: 1
    streams:
      - {name: h1, priority: high, cycle: 435 us, deadline: 25 ms}
      - {name: h2, priority: high, cycle: 530 us, deadline: 50 ms}
      - {name: h3, priority: high, cycle: 530 us, deadline: 50 ms}
      - {name: h4, priority: high, cycle: 405 us, deadline: 12 ms}
  - address: 2
    streams:
      - {name: h1, priority: high, cycle: 435 us, deadline: 20 ms}
      - {name: h2, priority: high, cycle: 405 us, deadline: 25 ms}
      - {name: h3, priority: high, cycle: 545 us, deadline: 12 ms}
  - address: 3
    streams:
      - {name: h1, priority: high, cycle: 530 us, deadline: 25 ms}
      - {name: h2, priority: high, cycle: 545 us, deadline: 12 ms}
      - {name: h3, priority: high, cycle: 435 us, deadline: 50 ms}
      - {name: h4, priority: high, cycle: 405 us, deadline: 20 ms}
  - address: 4
    streams:
      - {name: h1, priority: high, cycle: 545 us, deadline: 20 ms}
      - {name: h2, priority: high, cycle: 435 us, deadline: 12 ms}
