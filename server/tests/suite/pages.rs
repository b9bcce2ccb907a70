use crate::digest::digest;
use crate::support::{Service, plan, repository};
use serde_json::json;

/// The tabs of a project.
pub const PROJECT_PAGES: [&str; 7] = [
    "report",
    "edit",
    "what-if",
    "timeline",
    "simulation",
    "history",
    "share",
];

const FORM: [(&str, &str); 7] = [
    ("format", "1"),
    ("name", "Typed"),
    ("bus.baud", "1500000"),
    ("masters[0].address", "2"),
    ("masters[0].slaves[0].address", ""),
    ("masters[0].slaves[1].address", "7"),
    ("masters[0].slaves[1].name", "Pump 9"),
];

fn with<'a>(more: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
    [&FORM[..], more].concat()
}

#[test]
fn every_example_opens_on_every_page() {
    let service = Service::start();
    for file in std::fs::read_dir(repository("examples")).unwrap() {
        let action = format!("/examples/{}", file.unwrap().file_name().display());
        service.get("/").says(&action);
        let report = service
            .form(&action, &[])
            .is(303)
            .header("location")
            .to_owned();
        service
            .get(&report)
            .is(200)
            .says("How the masters order their traffic")
            .says("Token timeline");
        let stored = service.get(&format!("/api/v1{}", report.replace("/report", "")));
        let heading = format!("# {}\n", stored.json()["name"].as_str().unwrap());
        let zoomed = "timeline?scenario=typical&from=1&to=2";
        for page in PROJECT_PAGES.into_iter().chain([zoomed]) {
            let text = digest(&service.get(&report.replace("report", page)).is(200).text);
            assert!(text.contains(&heading), "{page}: {text}");
        }
        let chart = service.get(&report.replace("report", "timeline.svg"));
        roxmltree::Document::parse(&chart.is(200).text).unwrap();
    }
    let six_masters = service
        .form("/examples/six-masters.yaml", &[])
        .is(303)
        .header("location")
        .to_owned();
    service
        .get(&six_masters.replace("report", "timeline?scenario=typical&profile=edf"))
        .is(200)
        .says("the most urgent request sent first");
}

#[test]
fn the_dispatcher_shows_in_the_report_the_timeline_and_the_simulation() {
    let service = Service::start();
    let report = service
        .form("/examples/vision-cell.yaml", &[])
        .is(303)
        .header("location")
        .to_owned();
    service
        .get(&report)
        .says("Its dispatcher holds it for 19.9")
        .says("dispatcher runs")
        .says("IP fragment");
    service
        .get(&report.replace("report", "timeline?scenario=typical"))
        .says("of IP best effort")
        .says("best-effort IP message of");
    service
        .get(&report.replace("report", "simulation"))
        .says("IP best effort");
}

#[test]
fn each_disturbance_in_a_report_leads_to_its_timeline_and_can_be_simulated() {
    let service = Service::start();
    service.form("/examples/bottling-line.yaml", &[]).is(303);
    let report = digest(&service.get("/projects/1/report").text);
    let stored = service.get("/api/v1/projects/1").json();
    let results = stored["result"]["disturbances"].as_array().unwrap();
    assert_eq!(results.len(), 5);
    for result in results {
        let kind = result["kind"].as_str().unwrap();
        let link = format!("/projects/1/timeline?revision=1&disturbance={kind}");
        assert!(report.contains(&link), "{report}");
        let slave = result["slave"].as_str().unwrap();
        let timeline = service.get(&link).is(200).says(&format!("“{slave}”: "));
        match kind {
            "visitor" => timeline.says(" visitor</text>").says("acyclic traffic"),
            "diagnosis_storm" => timeline.says("class=\"diagnosis\"").says("Global_Control"),
            "token_lost" => timeline.says("time-out after a lost token"),
            _ => timeline,
        };
        for choice in ["scenario=typical", "stream=2:Alarm+read-out", "profile=edf"] {
            service.get(&format!("{link}&{choice}")).is(200);
        }
        service
            .get(&format!(
                "/projects/1/simulation?duration=1+s&disturbance={kind}"
            ))
            .is(200)
            .says("The run has a disturbance");
    }
    service.get("/projects/1/timeline?disturbance=").is(200);
    service
        .get("/projects/1/simulation?duration=1+s&disturbance=")
        .is(200);
    service
        .get("/projects/1/timeline?disturbance=flood")
        .is(400)
        .says("token_lost");
}

#[test]
fn a_timeline_names_the_limit_that_runs_out_first() {
    let service = Service::start();
    for (deadline, watchdog, limit) in [
        (None, Some("100 ms"), "watchdog"),
        (Some("200 ms"), Some("100 ms"), "watchdog"),
        (Some("50 ms"), Some("100 ms"), "deadline"),
        (Some("50 ms"), None, "deadline"),
    ] {
        let slave =
            json!({"address": 3, "input_bytes": 2, "deadline": deadline, "watchdog": watchdog});
        let plan = json!({
            "format": 1,
            "name": "One slave",
            "bus": {"baud": 1_500_000},
            "masters": [{"address": 2, "slaves": [slave]}],
        });
        let id = &service.post("/api/v1/projects", &plan).is(201).json()["id"];
        let shortest = if limit == "watchdog" { 100 } else { 50 };
        service
            .get(&format!("/projects/{id}/timeline"))
            .says(&format!("{limit} {shortest} ms"))
            .says(&format!("It meets its {limit} of {shortest} ms with"));
    }
}

#[test]
fn a_mistake_shows_beside_its_field_and_what_was_typed_stays() {
    let service = Service::start();
    let page = service
        .form(
            "/projects/new",
            &with(&[("masters[0].slaves[1].deadline", "50"), ("action", "save")]),
        )
        .is(422);
    // The blank row above it does not shift the error.
    page.says("value=\"50\"")
        .says("value=\"Pump 9\"")
        .says("id=\"error:masters[0].slaves[1].deadline\">needs a unit");
    assert_eq!(service.get("/api/v1/projects").json()["total"], 0);
    service
        .form(
            "/projects/new",
            &with(&[("action", "save"), ("note", "first try")]),
        )
        .is(303);
    let stored = service.get("/api/v1/projects/1").json();
    assert_eq!(
        (&stored["plan"]["masters"], &stored["note"]),
        (
            &json!([{"address": 2, "slaves": [{"address": 7, "name": "Pump 9"}]}]),
            &json!("first try")
        )
    );
}

#[test]
fn rows_are_added_duplicated_and_removed() {
    let service = Service::start();
    let after = |action| {
        service
            .form(
                "/projects/new",
                &with(&[("copies", "2"), ("action", action)]),
            )
            .is(200)
    };
    after("add:masters[0].streams").says("name=\"masters[0].streams[0].name\"");
    after("duplicate:masters[0].slaves[1]")
        .says("value=\"Pump 11\"")
        .says("name=\"masters[0].slaves[3].address\" class=\"small\" value=\"9\"");
    assert!(
        !after("remove:masters[0].slaves[1]")
            .text
            .contains("value=\"Pump 9\"")
    );
    for nonsense in [
        "remove:masters[9]",
        "add:bus",
        "add:masters[0].name",
        "duplicate:masters[0].slaves[99]",
        "cure:7",
    ] {
        after(nonsense).says("Pump 9");
    }
}

#[test]
fn the_source_view_and_the_form_hold_the_same_plan() {
    let service = Service::start();
    service
        .form("/projects/new", &with(&[("action", "view:yaml")]))
        .says("name: Pump 9");
    service
        .form(
            "/projects/new",
            &[
                ("source", &plan("From text").to_string()),
                ("action", "view:form"),
            ],
        )
        .says("value=\"From text\"");
    service
        .form(
            "/projects/new",
            &[("source", "name: x\ncolour: red"), ("action", "view:form")],
        )
        .says("colour: red")
        .says("not changed");
}

#[test]
fn a_small_form_cannot_ask_for_a_huge_page() {
    let service = Service::start();
    let source = json!({"masters": [{"slaves": vec![json!({"address": 3}); 20_000]}]}).to_string();
    let rows = service
        .form(
            "/projects/new",
            &[("source", &source), ("action", "view:form")],
        )
        .says("shown as text");
    let device = "x".repeat(1 << 20);
    let copies = [
        ("masters[0].slaves[1].device", device.as_str()),
        ("copies", "125"),
        ("action", "duplicate:masters[0].slaves[1]"),
    ];
    assert!(
        rows.text.len() < 8 << 20
            && service
                .form("/projects/new", &with(&copies))
                .is(200)
                .text
                .len()
                < 8 << 20
    );
}

#[test]
fn names_stay_text() {
    const NAME: &str = "</title></textarea>\"'><script>alert(1)</script>&";
    let service = Service::start();
    let mut plan = plan(NAME);
    plan["dispatcher"] = json!({"cycle": "20 ms"});
    plan["masters"][0]["flows"] =
        json!([{"name": format!("f{NAME}"), "period": "30 ms", "cycle": "1 ms"}]);
    (
        plan["masters"][0]["name"],
        plan["masters"][0]["slaves"][0]["name"],
    ) = (NAME.into(), NAME.into());
    let project = service.create(&plan);
    plan["masters"][0]["slaves"][0]["deadline"] = "500 ms".into();
    service
        .put(&format!("{project}?note=%3Cscript%3Ealert(1)"), 1, &plan)
        .is(200);
    let pages = [
        "/",
        "/projects/1/report",
        "/projects/1/edit",
        "/projects/1/timeline",
        "/projects/1/timeline.svg",
        "/projects/1/simulation",
        "/projects/1/what-if",
        "/projects/1/history?from=1&to=2",
        "/projects/1/share",
        "/api/v1/projects/1/revisions/1/report",
    ];
    let source = service.form("/projects/new", &[("source", &plan.to_string())]);
    for page in pages
        .map(|page| service.get(page))
        .into_iter()
        .chain([source])
    {
        assert!(
            page.header("content-security-policy")
                .contains("default-src 'none'")
        );
        assert!(!page.is(200).says("alert(1)").text.contains("<script>alert"));
    }
}

#[test]
fn a_missing_page_is_a_page() {
    let reply = Service::start()
        .get("/projects/9/report")
        .is(404)
        .says("There is no such project.");
    assert!(reply.header("content-type").starts_with("text/html"));
}
