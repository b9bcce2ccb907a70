format: 1
name: Vision cell
bus:
  baud: 1500000
dispatcher:
  traffic: all
masters:
- address: 1
  name: PLC
  low_per_visit: 2
  slaves:
  - address: 10
    name: Conveyor drive
    input_bytes: 12
    output_bytes: 12
    diagnosis_bytes: 16
    deadline: 50 ms
    watchdog: 200 ms
  - address: 11
    name: Reject gate
    input_bytes: 2
    output_bytes: 2
    diagnosis_bytes: 6
    deadline: 50 ms
    watchdog: 200 ms
  streams:
  - name: Alarm
    priority: high
    request_bytes: 4
    response_bytes: 16
    deadline: 60 ms
  - name: Status
    priority: low
    request_bytes: 4
    response_bytes: 32
    deadline: 100 ms
  - name: Recipes
    priority: low
    request_bytes: 64
    response_bytes: 0
  - name: Web pages
    priority: low
    protocol: ip
    request_bytes: 64
    response_bytes: 0
- address: 2
  name: Vision PC
  low_per_visit: 1
  streams:
  - name: Verdict
    priority: high
    request_bytes: 8
    response_bytes: 0
    deadline: 50 ms
  - name: File transfer
    priority: low
    protocol: ip
    request_bytes: 120
    response_bytes: 0
  flows:
  - name: Top camera
    bit_rate: 24000
    fragment_bytes: 120
  - name: Side camera
    bit_rate: 24000
    fragment_bytes: 120
  - name: Voice
    period: 20 ms
    fragment_bytes: 40
