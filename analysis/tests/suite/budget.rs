//! What must hold however the budget of an analysis is spent, and when it is cancelled.

use crate::{analysed, codes, generate, network};
use tokenplan_analysis::{Options, analyze, compare_rates, what_if};

#[test]
fn cures_and_other_profiles_take_nothing_from_the_verdict() {
    let mut verdict_only = Options::default();
    verdict_only.verdict_only = true;
    for plan in [
        generate::busy_plant(1, false),
        generate::busy_plant(2, true),
        generate::plc_and_panel(12),
    ] {
        let (whole, verdict) = (analysed(&plan), analyze(&network(&plan), &verdict_only));
        assert_eq!(codes(&whole), codes(&verdict));
        assert_eq!(
            (whole.ttr_us, &whole.bus, &whole.disturbances),
            (verdict.ttr_us, &verdict.bus, &verdict.disturbances)
        );
    }
}

#[test]
fn a_deadline_that_only_the_tightest_bound_meets_is_met() {
    let mut plan = generate::line_with_panel(14);
    plan["bus"]["ttr"] = "4 ms".into();
    plan["masters"][1]["stops_after_round"] = true.into();
    let tightest = analysed(&plan);
    let response = tightest.chosen().unwrap().masters[1].streams[0]
        .response_us
        .unwrap();
    plan["masters"][1]["slaves"][0]["deadline"] = format!("{} ns", response.nanos()).into();
    let mut verdict_only = Options::default();
    verdict_only.verdict_only = true;
    assert!(analyze(&network(&plan), &verdict_only).schedulable);
}

#[test]
fn a_cancelled_analysis_has_no_result() {
    let (network, options) = (network(&generate::line_with_panel(3)), Options::default());
    let flag = &options.cancellation;
    assert!(flag.catch(|| analyze(&network, &options)).is_some());
    flag.clone().cancel();
    assert!(flag.catch(|| analyze(&network, &options)).is_none());
    assert!(flag.catch(|| what_if(&network, &options)).is_none());
    assert!(flag.catch(|| compare_rates(&network, &options)).is_none());
}

#[test]
#[should_panic(expected = "a bug")]
fn a_panic_is_not_taken_for_a_cancellation() {
    Options::default().cancellation.catch(|| panic!("a bug"));
}
