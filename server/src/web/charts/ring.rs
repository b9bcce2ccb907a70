//! The masters in the order that the token visits them, each with its slaves.

use super::{Figure, fit, text_width};
use crate::common::figures::Show;
use crate::common::results::is_missed;
use tokenplan_analysis::result::ProfileResult;

const WIDTH: f64 = 1060.0;
const LEFT: f64 = 26.0;
const MASTER_WIDTH: f64 = 190.0;
const BOX_HEIGHT: f64 = 20.0;
const LINE: f64 = 25.0;
const GAP: f64 = 11.0;
const DOWN: &str = "m0 0l-3.5 -6h7z";

pub fn diagram(result: &ProfileResult) -> Figure {
    let mut figure = Figure::new(
        WIDTH,
        0.0,
        "The token ring: masters by rising address, each with its slaves",
    );
    let (stem, first_slave) = (LEFT + 20.0, LEFT + MASTER_WIDTH + 22.0);
    let mut top = GAP + 4.0;
    for master in &result.masters {
        let is_slow = result
            .rings
            .as_ref()
            .is_some_and(|rings| rings.slow.contains(&master.address));
        figure.line("token", [(stem, top - GAP), (stem, top)]);
        figure.symbol("release", (stem, top), DOWN);
        figure.rect("master", (LEFT, top), (MASTER_WIDTH, BOX_HEIGHT));
        figure.text(
            "label",
            (LEFT + 7.0, top + 14.0),
            fit(&super::master_label(master, is_slow), MASTER_WIDTH - 18.0),
        );
        let (mut x, mut y) = (first_slave, top);
        let mut wire_from = LEFT + MASTER_WIDTH;
        for (address, slave) in master
            .streams
            .iter()
            .filter_map(|stream| Some((stream.slave_address?, stream)))
        {
            let name = if slave.name == format!("slave {address}") {
                String::new()
            } else {
                format!(" {}", fit(&slave.name, 150.0))
            };
            let text = format!(
                "{}{address}{name}",
                if is_missed(slave) { "✗ " } else { "" }
            );
            let width = text_width(&text) + 18.0;
            if x + width > WIDTH - 2.0 {
                wire_from = first_slave - 10.0;
                figure.line(
                    "axis",
                    [
                        (wire_from, y + BOX_HEIGHT / 2.0),
                        (wire_from, y + LINE + BOX_HEIGHT / 2.0),
                    ],
                );
                (x, y) = (first_slave, y + LINE);
            }
            figure.line(
                "axis",
                [(wire_from, y + BOX_HEIGHT / 2.0), (x, y + BOX_HEIGHT / 2.0)],
            );
            figure.with_tip(
                format!(
                    "{}: polled at least every {}",
                    slave.name,
                    slave.response_us.up()
                ),
                false,
                |figure| {
                    figure.rect(
                        if is_missed(slave) { "timeout" } else { "gap" },
                        (x, y),
                        (width, BOX_HEIGHT),
                    );
                    figure.text("label middle", (x + width / 2.0, y + 14.0), text);
                },
            );
            (wire_from, x) = (x + width, x + width + 8.0);
        }
        figure.line("token", [(stem, top + BOX_HEIGHT), (stem, y + BOX_HEIGHT)]);
        top = y + BOX_HEIGHT + GAP;
    }
    figure.line(
        "token",
        [
            (stem, top - GAP),
            (stem, top - 3.0),
            (8.0, top - 3.0),
            (8.0, 4.0),
            (stem, 4.0),
        ],
    );
    figure.height = top;
    figure
}
