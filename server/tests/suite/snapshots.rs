//! What each page says, as a [`digest`], against the files in `snapshots/`.
//!
//! To accept a change, run `INSTA_UPDATE=always cargo test --test suite snapshots::` and read the
//! diff. The plans are small so that the snapshots stay short.

use crate::digest::digest;
use crate::support::{Reply, Service, example, plan, repository, run};
use serde_json::{Value, json};

#[track_caller]
fn assert_text(name: &str, text: &str) {
    let version = concat!("Tokenplan ", env!("CARGO_PKG_VERSION"));
    let text = text.replace(version, "Tokenplan [version]");
    insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

/// The digest without the links at the top of every page, which `projects_none` has.
fn body(reply: &Reply) -> String {
    let text = digest(&reply.text);
    match (
        text.split_once("[Tokenplan](/)\n"),
        text.split_once("[Account](/account)\n"),
    ) {
        (Some((before, _)), Some((_, after))) => format!("{before}{after}"),
        _ => text,
    }
}

#[track_caller]
fn assert_page(name: &str, reply: Reply) {
    assert_text(name, &format!("status: {}\n{}", reply.status, body(&reply)));
}

/// Only the part from `start` to `end`, where another snapshot has the rest.
#[track_caller]
fn assert_part(name: &str, reply: Reply, start: &str, end: &str) {
    let text = body(&reply);
    let part = &text[text.find(start).expect(&text)..];
    let part = &part[..part.find(end).expect(part)];
    assert_text(name, &format!("status: {}\n{part}", reply.status));
}

/// A service whose project 1 has this plan.
fn service_with(plan: &Value) -> Service {
    let service = Service::start();
    service.create(plan);
    service
}

fn dp_line() -> Value {
    json!({"format": 1, "name": "Press line", "bus": {"baud": 1_500_000}, "masters": [
        {"address": 2, "name": "PLC", "low_per_visit": 1,
            "slaves": [{"address": 5, "name": "Drive", "input_bytes": 12, "output_bytes": 12,
                "diagnosis_bytes": 16, "deadline": "10 ms", "watchdog": "100 ms"}],
            "streams": [{"name": "Recipe", "priority": "low", "request_bytes": 64,
                "response_bytes": 0, "deadline": "200 ms"}]},
        {"address": 3, "name": "Panel", "low_per_visit": 1,
            "streams": [{"name": "Alarm", "priority": "high", "request_bytes": 4,
                "response_bytes": 16, "deadline": "20 ms"}]},
    ]})
}

/// A plan whose one deadline cannot be met.
fn too_tight() -> Value {
    let mut plan = plan("Too tight");
    plan["masters"][0]["slaves"][0]["deadline"] = "0.5 ms".into();
    plan
}

fn upload(service: &Service, path: &str, name: &str, content: &[u8]) -> Reply {
    let head = format!(
        "--cut\r\nContent-Disposition: form-data; name=\"files\"; filename=\"{name}\"\r\n\r\n"
    );
    let body = [head.as_bytes(), content, b"\r\n--cut--\r\n"].concat();
    let headers = [("content-type", "multipart/form-data; boundary=cut")];
    service.send("POST", path, &headers, body)
}

fn upload_fixture(service: &Service, path: &str, name: &str) -> Reply {
    let content = std::fs::read(repository("server/tests/fixtures").join(name)).unwrap();
    upload(service, path, name, &content)
}

#[test]
fn project_list() {
    let service = Service::start();
    assert_text("projects_none", &digest(&service.get("/").is(200).text));
    service.create(&dp_line());
    service.create(&too_tight());
    assert_part("projects", service.get("/"), "# Projects", "## Examples");
    service.form("/projects/2/delete", &[("base", "1")]).is(303);
    assert_page("projects_deleted", service.get("/?deleted=true"));
    assert_page("not_found", service.get("/projects/9/report"));
}

#[test]
fn report_of_a_dp_line() {
    assert_page("report", service_with(&dp_line()).get("/projects/1/report"));
}

#[test]
fn report_of_a_plan_that_fails() {
    let report = service_with(&too_tight()).get("/projects/1/report");
    assert_part(
        "report_failing",
        report,
        "## Is my bus all right?",
        "## Why?",
    );
}

#[test]
fn report_of_ip_flows() {
    let service = Service::start();
    service
        .send("POST", "/api/v1/projects", &[], example("ip-flows.yaml"))
        .is(201);
    assert_page("report_flows", service.get("/projects/1/report"));
}

#[test]
fn report_of_a_dispatcher_that_holds_all_traffic() {
    let mut plan = dp_line();
    plan["dispatcher"] = json!({"traffic": "all"});
    plan["masters"][0]["slaves"][0]["deadline"] = "14 ms".into();
    plan["masters"][1]["flows"] =
        json!([{"name": "Voice", "period": "20 ms", "fragment_bytes": 40}]);
    assert_page(
        "report_all_traffic",
        service_with(&plan).get("/projects/1/report"),
    );
}

#[test]
fn report_of_faults() {
    let mut plan = plan("In noise");
    plan["faults"] = json!({"bit_error_interval": "50 ms"});
    assert_page(
        "report_faults",
        service_with(&plan).get("/projects/1/report"),
    );
}

#[test]
fn timeline() {
    let service = service_with(&dp_line());
    assert_page("timeline", service.get("/projects/1/timeline"));
    let zoomed = "scenario=typical&profile=edf&from=1&to=2";
    assert_page(
        "timeline_typical",
        service.get(&format!("/projects/1/timeline?{zoomed}")),
    );
    assert_page(
        "timeline_disturbance",
        service.get("/projects/1/timeline?disturbance=visitor"),
    );
    assert_page("timeline_file", service.get("/projects/1/timeline.svg"));
}

#[test]
fn simulation() {
    let service = service_with(&dp_line());
    assert_page(
        "simulation",
        service.get("/projects/1/simulation?duration=1+s"),
    );
    assert_page(
        "simulation_refused",
        service.get("/projects/1/simulation?load=much"),
    );
}

#[test]
fn what_if() {
    assert_page(
        "what_if",
        service_with(&dp_line()).get("/projects/1/what-if"),
    );
}

#[test]
fn history() {
    let service = service_with(&plan("Roomy"));
    service
        .put("/api/v1/projects/1?note=Faster", 1, &too_tight())
        .is(200);
    assert_page("history", service.get("/projects/1/history?from=1&to=2"));
}

#[test]
fn sharing() {
    let service = service_with(&plan("Shared"));
    service.put("/api/v1/projects/1", 1, &too_tight()).is(200);
    assert_page("share", service.get("/projects/1/share"));
    let link = [("revision", "1"), ("days", "7")];
    assert_page("share_new_link", service.form("/projects/1/share", &link));

    let share = service
        .post("/api/v1/projects/1/shares", &json!({"revision": 1}))
        .json();
    let shared = service.get(
        share["url"]
            .as_str()
            .unwrap()
            .strip_prefix(&service.url)
            .unwrap(),
    );
    let file = service.get("/api/v1/projects/1/revisions/1/report");
    // The findings come before this, and link to the manual only on the page.
    let figures = |html| {
        let text = digest(html);
        text[text.find("## How fast").unwrap()..].to_owned()
    };
    assert_eq!(figures(&file.text), figures(&shared.text));
    assert_page("report_shared", shared);
}

#[test]
fn editor() {
    let service = service_with(&plan("Small"));
    assert_page("editor", service.get("/projects/1/edit"));
    let source = too_tight().to_string();
    let as_yaml = [("source", source.as_str()), ("action", "view:yaml")];
    assert_page("editor_source", service.form("/projects/new", &as_yaml));
    let mistaken = [("source", "format: 1\ncolour: red"), ("action", "save")];
    assert_page("editor_mistakes", service.form("/projects/new", &mistaken));
}

#[test]
fn catalogue() {
    let service = Service::start();
    assert_page(
        "devices",
        upload_fixture(&service, "/devices", "terminal.gsd"),
    );
    assert_page("device", service.get("/devices/1"));
    for (name, action) in [
        ("picker_devices", "catalogue:masters[0].slaves"),
        ("picker_modules", "device:1"),
    ] {
        let form = [
            ("masters[0].address", "2"),
            ("picker.table", "masters[0].slaves"),
            ("action", action),
        ];
        assert_part(
            name,
            service.form("/projects/new", &form),
            "{picker.table",
            "<Cancel",
        );
    }
}

#[test]
fn import() {
    let service = Service::start();
    assert_page("import", service.get("/import"));
    for (name, reply) in [
        (
            "import_subnet",
            upload_fixture(&service, "/import", "press.cfg"),
        ),
        (
            "import_baud",
            upload_fixture(&service, "/import", "slaves.csv"),
        ),
        (
            "import_master",
            upload(
                &service,
                "/import",
                "list.csv",
                b"address,name,input_bytes\n3,Pump,2\n",
            ),
        ),
    ] {
        // Before the label stands all that was read, in a hidden input.
        let text = body(&reply.is(200));
        let lines = text.lines().filter(|line| !line.starts_with("{reading "));
        assert_text(name, &lines.collect::<Vec<_>>().join("\n"));
    }
}

#[test]
fn accounts() {
    let mut service = Service::start();
    assert_page("account_none", service.get("/account"));
    service.add_user("ada", "administrator");
    service.add_user("vic", "viewer");
    assert_page("login", service.get("/login"));
    let wrong = [("name", "ada"), ("password", "not her pass phrase")];
    assert_page("login_refused", service.form("/login", &wrong));
    service.log_in("ada");
    let token = [("label", "Build"), ("days", "0"), ("read_only", "true")];
    assert_page("account_new_token", service.form("/account/tokens", &token));
    assert_page("users", service.get("/users"));
}

#[test]
fn experiment() {
    let folder = tempfile::TempDir::new().unwrap();
    let page = folder.path().join("page.html");
    let output = run(
        &[
            "experiment",
            "--duration",
            "200 ms",
            "--out",
            page.to_str().unwrap(),
        ],
        "",
    );
    assert_eq!(output.code, 0, "{}", output.err);
    assert_text(
        "experiment",
        &digest(&std::fs::read_to_string(page).unwrap()),
    );
}
