//! A reaction chain as two bars of its parts, typical and guaranteed, against its deadline.

use super::{Figure, Scale, Swatch};
use crate::figures::Show;
use crate::report::chains::Chain;
use tokenplan_analysis::Micros;
use tokenplan_analysis::result::{ChainPart, ChainPartKind, ChainResult};

const WIDTH: f64 = 1080.0;
const LEFT: f64 = 84.0;
/// Room for a bar's total.
const RIGHT: f64 = 84.0;
const TOP: f64 = 20.0;
const BAR: f64 = 20.0;
const ROW: f64 = 28.0;
const AXIS: f64 = TOP + 2.0 * ROW;
/// A deadline further out than this many times the bars would squeeze them.
const MAX_STRETCH: f64 = 4.0;
const SKIPPED: &str = "If diagnoses replace polls";

/// A part's class, and its name in the legend.
fn look(kind: ChainPartKind) -> (&'static str, &'static str) {
    use ChainPartKind as Kind;
    match kind {
        Kind::InputDelay | Kind::OutputDelay => ("low", "I/O delay"),
        Kind::InputLink | Kind::OutputLink => ("flow", "PA bus"),
        Kind::InputPoll | Kind::OutputPoll => ("diagnosis", "One poll"),
        Kind::InputCopy | Kind::OutputCopy => ("gap", "Master copies"),
        Kind::Task => ("control", "PLC task"),
        _ => ("high", "Between polls"),
    }
}

pub fn chart(
    Chain {
        figures: chain,
        summary,
        ..
    }: &Chain,
) -> Figure {
    // An absent time is not a number, which `max` passes over.
    let reach = chain
        .typical_us
        .as_ms()
        .max(chain.reaction_us.as_ms())
        .max(chain.with_skipped_polls_us.as_ms());
    let deadline = Some(chain.deadline_us.as_ms()).filter(|&time| time <= MAX_STRETCH * reach);
    let x = Scale::new(
        (0.0, reach.max(deadline.unwrap_or_default())),
        (LEFT, WIDTH - RIGHT),
    );
    let label = format!("Reaction chain {}. {summary}", chain.name);
    let mut figure = Figure::new(WIDTH, AXIS + 22.0, label);
    axis(&mut figure, x);

    let mut legend: Vec<(&'static str, Swatch, &str)> = Vec::new();
    for (class, name) in chain.parts.iter().map(|part| look(part.kind)) {
        if legend.iter().all(|&(listed, ..)| listed != class) {
            legend.push((class, Swatch::Bar, name));
        }
    }
    let guaranteed_top = TOP + ROW;
    if let Some(skipped) = chain.with_skipped_polls_us {
        let (from, to) = (x.at(chain.reaction_us.as_ms()), x.at(skipped.as_ms()));
        figure.with_tip(format!("{SKIPPED}: {skipped} in all"), false, |figure| {
            figure.rect("effort", (from, guaranteed_top), (to - from, BAR));
        });
        legend.push(("effort", Swatch::Bar, SKIPPED));
    }
    bar(&mut figure, x, TOP, chain, |part| Some(part.typical_us));
    if chain.reaction_us.is_some() {
        bar(&mut figure, x, guaranteed_top, chain, |part| {
            part.guaranteed_us
        });
    }
    let guaranteed = chain.reaction_us.map_or("no bound".into(), Show::up);
    for (top, name, total) in [
        (TOP, "Typical", chain.typical_us.up()),
        (guaranteed_top, "Guaranteed", guaranteed),
    ] {
        figure.text("label end", (LEFT - 8.0, top + 14.0), name);
        figure.text("label strong end", (WIDTH - 2.0, top + 14.0), total);
    }

    let words = format!("deadline {}", chain.deadline_us.down());
    if let Some(deadline) = deadline {
        let at = x.at(deadline);
        figure.line("deadline", [(at, TOP - 5.0), (at, AXIS)]);
        figure.text("alert middle", (at, TOP - 9.0), words);
    } else if chain.deadline_us.is_some() {
        figure.text("label end", (x.pixels.1, TOP - 9.0), words + " →");
    }
    figure.legend(LEFT, legend);
    figure
}

fn axis(figure: &mut Figure, x: Scale) {
    for (pixel, text) in x.ticks(55.0) {
        figure.line("grid", [(pixel, TOP - 4.0), (pixel, AXIS + 4.0)]);
        figure.text("tick middle", (pixel, AXIS + 16.0), text);
    }
    figure.line("axis", [(LEFT, AXIS), (x.pixels.1, AXIS)]);
    figure.text("tick end", (LEFT - 14.0, AXIS + 16.0), "ms");
}

fn bar(
    figure: &mut Figure,
    x: Scale,
    top: f64,
    chain: &ChainResult,
    length: impl Fn(&ChainPart) -> Option<Micros>,
) {
    let mut start = 0.0;
    for part in &chain.parts {
        let end = start + length(part).as_ms();
        let (from, to) = (x.at(start), x.at(end));
        let tip = format!("{}: {}", part.kind.title(), length(part).up());
        figure.with_tip(tip, false, |figure| {
            figure.rect(look(part.kind).0, (from, top), (to - from, BAR));
        });
        start = end;
    }
}
