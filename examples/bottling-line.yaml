# A realistic DP line at 1.5 Mbit/s: a PLC with drives, valves and remote I/O, and a second PLC for the packer.
format: 1
name: Bottling line with two masters
bus:
  baud: 1500000
masters:
  - address: 2
    name: Filler PLC
    low_per_visit: 1
    slaves:
      - {address: 10, name: Infeed drive, input_bytes: 12, output_bytes: 12, diagnosis_bytes: 16, deadline: 25 ms, watchdog: 150 ms}
      - {address: 11, name: Carousel drive, input_bytes: 12, output_bytes: 12, diagnosis_bytes: 16, deadline: 20 ms, watchdog: 150 ms}
      - {address: 12, name: Capper drive, input_bytes: 12, output_bytes: 12, diagnosis_bytes: 16, deadline: 25 ms, watchdog: 150 ms}
      - {address: 20, name: Valve island, input_bytes: 4, output_bytes: 8, diagnosis_bytes: 13, deadline: 30 ms, watchdog: 150 ms}
      - {address: 21, name: Rinser remote IO, input_bytes: 16, output_bytes: 8, diagnosis_bytes: 44, deadline: 40 ms, watchdog: 150 ms}
      - {address: 22, name: Filler remote IO, input_bytes: 32, output_bytes: 16, diagnosis_bytes: 64, deadline: 40 ms, watchdog: 150 ms}
      - {address: 30, name: Flow meter, input_bytes: 20, output_bytes: 2, diagnosis_bytes: 20, watchdog: 150 ms}
    streams:
      - {name: Alarm read-out, priority: high, request_bytes: 4, response_bytes: 32, deadline: 50 ms}
      - {name: Recipe download, priority: low, request_bytes: 120, response_bytes: 0}
  - address: 3
    name: Packer PLC
    low_per_visit: 1
    slaves:
      - {address: 40, name: Lift axis, input_bytes: 20, output_bytes: 20, diagnosis_bytes: 16, deadline: 25 ms, watchdog: 150 ms}
      - {address: 41, name: Gripper valves, input_bytes: 2, output_bytes: 4, diagnosis_bytes: 13, deadline: 30 ms, watchdog: 150 ms}
      - {address: 42, name: Checkweigher, input_bytes: 16, output_bytes: 4, diagnosis_bytes: 6, deadline: 50 ms, watchdog: 150 ms}
    streams:
      - {name: Drive diagnostics, priority: low, request_bytes: 4, response_bytes: 64, deadline: 500 ms}
