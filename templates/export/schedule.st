(* The schedule of the guaranteed IP flows, written by Tokenplan {{ crate::VERSION }}.
   Call your master's function block once per dispatcher cycle, and send Due[i] fragments of flow i.
{%- if !tables.holds %}
   WARNING: the plan that this comes from does not hold. See its report.
{%- endif %} *)

{% if tables.plan.holds_all_traffic -%}
(* All traffic waits for the dispatcher cycle. In each, hand the bus one waiting request of every high-priority stream
   and slave (DPH), then of every low-priority stream with a deadline (DPL), then the fragments, then best effort up to MA. *)
VAR_GLOBAL CONSTANT
    TOKENPLAN_DISPATCHER_CYCLE_NS : LINT := {{ tables.plan.cycle_us.nanos() }};
{%- for master in tables.plan.masters %}{% for (name, nanos) in self::allocations(master) %}
    TOKENPLAN_MASTER_{{ master.address }}_{{ name }}_NS : LINT := {{ nanos }};
{%- endfor %}{% endfor %}
END_VAR
{%- else -%}
(* Only flows may wait for the dispatcher cycle: the plan's bounds assume that streams and slaves do not. *)
{%- endif %}

TYPE TokenplanFlow :
STRUCT
    FlowName : STRING;  (* UTF-8 *)
    Period : DINT;      (* dispatcher cycles between its turns *)
    Offset : DINT;      (* the cycle of its first turn, from 0 *)
    Fragments : DINT;   (* per turn *)
    FragmentNs : LINT;  (* the longest message cycle of one *)
    FirstSlip : DINT;   (* its part of Slips: by how many cycles each turn is late, repeating *)
    SlipCount : DINT;
END_STRUCT;
END_TYPE
{% for schedule in tables.schedules %}{% let ranges = self::slip_ranges(schedule) %}{% let slips = self::slips(schedule) %}{% let last = schedule.flows.len() - 1 %}
FUNCTION_BLOCK TokenplanMaster{{ schedule.address }}
VAR_OUTPUT
    Due : ARRAY[0..{{ last }}] OF DINT;
END_VAR
VAR CONSTANT
    DispatcherCycleNs : LINT := {{ tables.plan.cycle_us.nanos() }};
    IphNs : LINT := {{ schedule.peak_us.nanos() }};
    Slips : ARRAY[0..{{ slips.len() - 1 }}] OF DINT := [
        {{ self::list(slips) }}
    ];
    Flows : ARRAY[0..{{ last }}] OF TokenplanFlow := [
{%- for (flow, range) in schedule.flows.iter().zip(ranges.iter()) %}
        (FlowName := '{{ self::st_string(flow.name) }}', Period := {{ flow.period_cycles }}, Offset := {{ flow.offset }}, Fragments := {{ flow.fragments }}, FragmentNs := {{ flow.cycle_us.nanos() }}, FirstSlip := {{ range.0 }}, SlipCount := {{ range.1 }}){% if !loop.last %},{% endif %}
{%- endfor %}
    ];
END_VAR
VAR
    Phase : ARRAY[0..{{ last }}] OF DINT;  (* each flow's cycle within its own repetition *)
    i : DINT;
    Turn : DINT;
    Span : DINT;
END_VAR
FOR i := 0 TO {{ last }} DO
    Span := Flows[i].Period * Flows[i].SlipCount;
    Due[i] := 0;
    FOR Turn := 0 TO Flows[i].SlipCount - 1 DO
        IF (Flows[i].Offset + Turn * Flows[i].Period + Slips[Flows[i].FirstSlip + Turn]) MOD Span = Phase[i] THEN
            Due[i] := Due[i] + Flows[i].Fragments;
        END_IF;
    END_FOR;
    Phase[i] := (Phase[i] + 1) MOD Span;
END_FOR;
END_FUNCTION_BLOCK
{% endfor %}
