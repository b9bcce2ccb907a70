//! The load of IP flows per dispatcher cycle, and the dispatcher's budget.

use super::plot::Plot;
use super::{Figure, Scale, Swatch, fit};
use crate::figures::Show;
use crate::report::flows::Flows;
use tokenplan_analysis::Micros;
use tokenplan_analysis::result::{DispatcherPlan, FlowSchedule, Schedule};

#[derive(Clone, Copy)]
enum Variant {
    Unshifted,
    Greedy,
    Best,
}

/// The fragments that `flow` sends in each of the first `cycles` cycles, once the schedule is running.
fn fragments(flow: &FlowSchedule, variant: Variant, cycles: usize) -> Vec<u64> {
    let strict = |offset: u64| {
        (0..cycles as u64)
            .map(|cycle| {
                if cycle % flow.period_cycles == offset {
                    flow.fragments
                } else {
                    0
                }
            })
            .collect()
    };
    match variant {
        Variant::Unshifted => strict(0),
        Variant::Greedy => strict(flow.greedy_offset),
        Variant::Best => (0..cycles as u64)
            .map(|cycle| flow.fragments_in(cycle))
            .collect(),
    }
}

fn loads(schedule: &Schedule, variant: Variant, cycles: usize) -> Vec<Micros> {
    let mut nanos = vec![0; cycles];
    for flow in &schedule.flows {
        nanos
            .iter_mut()
            .zip(fragments(flow, variant, cycles))
            .for_each(|(load, count)| *load += count as i64 * flow.cycle_us.nanos());
    }
    nanos.into_iter().map(Micros::from_nanos).collect()
}

/// Unshifted, greedy and best on one scale, each with its title.
pub fn load_charts(flows: &Flows) -> Vec<(String, Figure)> {
    let (schedule, cycles) = (&flows.figures, flows.chart_cycles);
    let variants = [
        ("Unshifted", Variant::Unshifted, schedule.unshifted_peak_us),
        ("Greedy", Variant::Greedy, schedule.greedy_peak_us),
        ("Best", Variant::Best, schedule.peak_us),
    ];
    let chart = |(name, variant, peak): (&str, Variant, Micros)| {
        let title = format!("{name}: peak {peak}");
        let plot = Plot {
            width: 350.0,
            height: 190.0,
            ..Plot::new("Dispatcher cycle", "Load, ms")
        };
        let mut canvas = plot.canvas(
            &title,
            (-0.5, (cycles as f64).max(5.0) - 0.5),
            (0.0, schedule.unshifted_peak_us.as_ms() * 1.05),
        );
        let half = if cycles > 60 { 0.5 } else { 0.4 };
        for (cycle, load) in (0..).zip(loads(schedule, variant, cycles)) {
            canvas.area(
                "bar",
                (f64::from(cycle) - half, 0.0),
                (f64::from(cycle) + half, load.as_ms()),
            );
        }
        canvas.level("peak", peak.as_ms());
        canvas.level("deadline", schedule.lower_bound_us.as_ms());
        (
            title,
            canvas.finish(
                &[],
                &[
                    ("peak", Swatch::Line, "peak"),
                    ("deadline", Swatch::Line, "lower bound"),
                ],
            ),
        )
    };
    variants.into_iter().map(chart).collect()
}

/// Each master's allocation, one after another, against the dispatcher cycle.
pub fn budget(plan: &DispatcherPlan) -> Figure {
    const PARTS: [(&str, &str); 5] = [
        ("high", "DP high priority"),
        ("low", "DP low with deadlines"),
        ("flow", "IP flows"),
        ("effort", "best effort"),
        ("gap", "token, GAP and lists"),
    ];
    const TOP: f64 = 22.0;
    let row = if plan.masters.len() > 16 { 13.0 } else { 22.0 };
    let bottom = TOP + row * (plan.masters.len() + 1) as f64;
    let label = format!(
        "Allocations of {} against a dispatcher cycle of {}",
        plan.needed_us.up(),
        plan.cycle_us
    );
    let mut figure = Figure::new(1060.0, bottom + 22.0, label);
    let x = Scale::new(
        (
            0.0,
            plan.cycle_us.as_ms().max(plan.needed_us.as_ms()) * 1.02,
        ),
        (110.0, 1030.0),
    );
    for (pixel, text) in x.ticks(70.0) {
        figure.line("grid", [(pixel, TOP), (pixel, bottom)]);
        figure.text("tick middle", (pixel, bottom + 14.0), text);
    }
    figure.text("tick end", (96.0, bottom + 14.0), "ms");
    let masters = plan.masters.iter().map(|master| {
        (
            format!("master {}", master.address),
            [
                master.dph_us,
                master.dpl_us,
                master.iph_us,
                master.best_effort_us,
                None,
            ],
        )
    });
    let mut used = 0.0;
    for (at, (name, times)) in (0..).zip(masters.chain([(
        "overhead".into(),
        [None, None, None, None, plan.overhead_us],
    )])) {
        let top = TOP + row * f64::from(at);
        figure.text(
            "label end",
            (102.0, top + row / 2.0 + 4.0),
            fit(&name, 100.0),
        );
        for ((class, part), time) in PARTS
            .into_iter()
            .zip(times)
            .filter(|(_, time)| time.as_ms() > 0.0)
        {
            let (left, right) = (x.at(used), x.at(used + time.as_ms()));
            figure.with_tip(format!("{name}, {part}: {}", time.up()), false, |figure| {
                figure.rect(
                    class,
                    (left, top + 2.0),
                    ((right - left).max(1.0), row - 4.0),
                )
            });
            used += time.as_ms();
        }
    }
    let limit = x.at(plan.cycle_us.as_ms());
    figure.line("deadline", [(limit, TOP - 6.0), (limit, bottom)]);
    figure.text(
        if limit > 300.0 { "label end" } else { "label" },
        (limit, TOP - 10.0),
        format!("dispatcher cycle {}", plan.cycle_us),
    );
    figure.legend(110.0, PARTS.map(|(class, name)| (class, Swatch::Bar, name)));
    figure
}
