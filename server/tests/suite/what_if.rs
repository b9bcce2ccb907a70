//! The What-if page, and the table of baud rates that it shares with the command line.

use crate::support::{Service, example, run};
use serde_json::json;

#[test]
fn no_rate_holds_where_nothing_was_checked() {
    let slaves = json!([{"address": 3, "input_bytes": 8}]);
    let plan = json!({"format": 1, "name": "Plain", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": slaves}]});
    let service = Service::start();
    service.create(&plan);
    let page = service.get("/projects/1/what-if").is(200).text;
    let sheet = run(&["parameters", "-"], plan.to_string()).out;
    assert!(!page.contains("badge good"));
    for text in [&page, &sheet] {
        let (_, rest) = text.rsplit_once("Baud rate").unwrap();
        let table = rest.split("</table>").next().unwrap();
        assert_eq!(table.matches("no limit to check").count(), 10, "{table}");
        assert!(!table.contains("holds") && !table.contains("time to spare"));
    }
}

#[test]
fn a_failing_rate_says_why_in_words_and_profiles_have_plain_titles() {
    let service = Service::start();
    service.form("/examples/bottling-line.yaml", &[]).is(303);
    let page = service
        .get("/projects/1/what-if")
        .says("Stock masters. Safe range")
        .says("Stock masters, acyclic traffic capped. Safe range");
    let sheet = run(&["parameters", "-"], example("bottling-line.yaml")).out;
    for text in [&page.text, &sheet] {
        assert!(text.contains("deadline missed") && !text.contains("deadline_missed"));
        assert!(text.contains("the slowest that does"));
    }
}
