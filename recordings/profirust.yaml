# The bus of profirust.csv, which was recorded on the simulated bus of the profirust stack.
#   tokenplan capture profirust.csv --plan profirust.yaml
# Remove the panel or change a size, and the comparison says so.
format: 1
name: Four slaves and a panel
profile: fifo
bus: {baud: 500000, ttr: 6000 tbit, hsa: 6, gap_factor: 1}
masters:
  - {address: 1, name: Panel, kind: panel}
  - address: 2
    name: PLC
    stops_after_round: true
    slaves:
      - {address: 10, input_bytes: 4, output_bytes: 4, diagnosis_bytes: 32, watchdog: 300 ms}
      - {address: 11, input_bytes: 4, output_bytes: 4, diagnosis_bytes: 32, watchdog: 300 ms}
      - {address: 12, input_bytes: 4, output_bytes: 4, diagnosis_bytes: 32, watchdog: 300 ms}
      - {address: 13, input_bytes: 4, output_bytes: 4, diagnosis_bytes: 32, watchdog: 300 ms}
