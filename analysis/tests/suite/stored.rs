//! A stored plan opens from what was stored, whatever the present rules and heuristics say.

use crate::analysed;
use crate::papers::five_flows;
use crate::plans::{dp_line, with};
use serde_json::{Value, json};
use tokenplan_analysis::{Micros, Network, Options, analyze};

#[test]
fn a_plan_that_breaks_a_present_rule_still_opens() {
    let result = analysed(&dp_line(2));
    for edits in [
        vec![
            ("masters[0].slaves[0].name", json!("twin")),
            ("masters[0].slaves[1].name", json!("twin")),
        ],
        vec![
            ("profile", json!("edf")),
            ("bus.min_slave_interval", json!("1 ms")),
        ],
    ] {
        let plan = with(dp_line(2), &edits);
        assert!(Network::from_plan(&plan).is_err());
        assert_eq!(Network::from_stored(&plan, &result).unwrap().plan(), &plan);
    }
}

#[test]
fn a_document_that_was_never_a_plan_does_not() {
    let errors = Network::from_stored(
        &with(dp_line(2), &[("masters", json!([]))]),
        &analysed(&dp_line(2)),
    )
    .unwrap_err();
    assert_eq!(errors[0].path, "masters");
}

#[test]
fn a_proposed_dispatcher_cycle_is_not_proposed_again() {
    let plan = with(five_flows(), &[("dispatcher", Value::Null)]);
    let mut result = analysed(&plan);
    let once_proposed = Micros::from_nanos(7_000_000);
    let cycle = &mut result.dispatcher.as_mut().unwrap().cycle_us;
    assert_ne!(std::mem::replace(cycle, once_proposed), once_proposed);
    let reopened = analyze(
        &Network::from_stored(&plan, &result).unwrap(),
        &Options::default(),
    );
    assert_eq!(reopened.dispatcher.unwrap().cycle_us, once_proposed);
}
