/* The schedule of the guaranteed IP flows, written by Tokenplan {{ crate::VERSION }}.
 * Once per dispatcher cycle, send tokenplan_due(flow, cycle) fragments of each of your master's flows.
{%- if !tables.holds %}
 * WARNING: the plan that this comes from does not hold. See its report.
{%- endif %}
 */
#ifndef TOKENPLAN_SCHEDULE_H
#define TOKENPLAN_SCHEDULE_H

#include <stdint.h>

#define TOKENPLAN_DISPATCHER_CYCLE_NS UINT64_C({{ tables.plan.cycle_us.nanos() }})
{%- if tables.plan.holds_all_traffic %}

/* All traffic waits for the dispatcher cycle. In each, hand the bus one waiting request of every high-priority stream
 * and slave (DPH), then of every low-priority stream with a deadline (DPL), then the fragments, then best effort up to MA. */
{%- for master in tables.plan.masters %}{% for (name, nanos) in self::allocations(master) %}
#define TOKENPLAN_MASTER_{{ master.address }}_{{ name }}_NS UINT64_C({{ nanos }})
{%- endfor %}{% endfor %}
{%- else %}

/* Only flows may wait for the dispatcher cycle: the plan's bounds assume that streams and slaves do not. */
{%- endif %}

typedef struct {
    const char *name;     /* UTF-8 */
    uint32_t period;      /* dispatcher cycles between its turns */
    uint32_t offset;      /* the cycle of its first turn, from 0 */
    uint32_t fragments;   /* per turn */
    uint64_t fragment_ns; /* the longest message cycle of one */
    const uint8_t *slips; /* by how many cycles each turn is late, repeating */
    uint32_t slip_count;
} tokenplan_flow;

static inline uint32_t tokenplan_due(const tokenplan_flow *flow, uint64_t cycle)
{
    const uint64_t repeat = (uint64_t)flow->period * flow->slip_count;
    uint32_t due = 0;
    for (uint32_t turn = 0; turn < flow->slip_count; turn++) {
        if ((flow->offset + (uint64_t)turn * flow->period + flow->slips[turn]) % repeat == cycle % repeat) {
            due += flow->fragments;
        }
    }
    return due;
}
{% for schedule in tables.schedules %}{% let ranges = self::slip_ranges(schedule) %}
#define TOKENPLAN_MASTER_{{ schedule.address }}_IPH_NS UINT64_C({{ schedule.peak_us.nanos() }})
#define TOKENPLAN_MASTER_{{ schedule.address }}_FLOW_COUNT {{ schedule.flows.len() }}
static const uint8_t tokenplan_master_{{ schedule.address }}_slips[] = {
        {{ self::list(&self::slips(schedule)) }}
};
static const tokenplan_flow tokenplan_master_{{ schedule.address }}_flows[] = {
{%- for (flow, range) in schedule.flows.iter().zip(ranges.iter()) %}
    {"{{ self::c_string(flow.name) }}", {{ flow.period_cycles }}, {{ flow.offset }}, {{ flow.fragments }}, UINT64_C({{ flow.cycle_us.nanos() }}), tokenplan_master_{{ schedule.address }}_slips + {{ range.0 }}, {{ range.1 }}},
{%- endfor %}
};
{% endfor %}
#endif
