//! What a release stored opens whole in every later one. `scripts/release_fixture.py` writes the
//! folders in `tests/releases`.

use crate::digest::digest;
use crate::pages::PROJECT_PAGES;
use crate::support::{Service, repository, run};
use serde_json::{Value, json};
use std::path::PathBuf;
use tempfile::TempDir;

struct Release {
    folder: PathBuf,
    /// A token, a share link, and what the release answered and exported.
    record: Value,
}

impl Release {
    fn all() -> impl Iterator<Item = Self> {
        let entries = repository("server/tests/releases").read_dir().unwrap();
        let folders: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        assert!(!folders.is_empty());
        folders.into_iter().map(|folder| {
            // Shown if the test fails.
            println!("{}", folder.display());
            let record = std::fs::read(folder.join("record.json")).unwrap();
            let record = serde_json::from_slice(&record).unwrap();
            Self { folder, record }
        })
    }

    /// Today's service on a copy of the database, called with the token that is stored there.
    fn serve(&self) -> Service {
        let copy = TempDir::new().unwrap();
        let database = self.folder.join("tokenplan.sqlite");
        std::fs::copy(database, copy.path().join("tokenplan.db")).unwrap();
        let mut service = Service::start_in(copy, &[]);
        let token = self.record["token"].as_str().unwrap();
        service.headers = vec![("authorization", format!("Bearer {token}"))];
        service
    }
}

/// Whether `now` has all that `then` had. Later releases may add fields.
fn keeps(then: &Value, now: &Value) -> bool {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => then
            .iter()
            .all(|(key, then)| now.get(key).is_some_and(|now| keeps(then, now))),
        (Value::Array(then), Value::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| keeps(then, now))
        }
        _ => then == now,
    }
}

/// An answer without what a correction of the bounds changes beside the stored result.
fn without_corrections(mut answer: Value) -> Value {
    if let Some(items) = answer.get_mut("items").and_then(Value::as_array_mut) {
        *items = items.drain(..).map(without_corrections).collect();
    }
    if let Some(fields) = answer.as_object_mut() {
        fields.retain(|key, value| match key.as_str() {
            "outcome" => value == "fails",
            "outdated" => value == true,
            _ => true,
        });
    }
    answer
}

/// All that a list in the API holds.
fn items(service: &Service, path: &str) -> Vec<Value> {
    let page = service.get(path).is(200).json();
    let items = page["items"].as_array().unwrap();
    assert!(!items.is_empty() && page["total"] == items.len(), "{path}");
    items.clone()
}

#[track_caller]
fn assert_shows(service: &Service, path: &str, text: &Value) {
    let page = digest(&service.get(path).is(200).text);
    assert!(page.contains(text.as_str().unwrap()), "{path}: {page}");
}

fn open_pages_and_exports(service: &Service, id: &Value, number: &Value) {
    let revision = format!("/api/v1/projects/{id}/revisions/{number}");
    let stored = service.get(&revision).is(200).json();
    let plan = &stored["plan"];
    service.post("/api/v1/analyze", plan).is(200);

    // The history is the project's, and is headed by its newest name.
    for page in PROJECT_PAGES.into_iter().filter(|page| *page != "history") {
        let path = format!("/projects/{id}/{page}?revision={number}");
        assert_shows(service, &path, &plan["name"]);
    }
    let changes = format!("/projects/{id}/history?from=1&to={number}");
    assert_shows(service, &changes, &format!("[Revision {number}]").into());
    assert_shows(service, &format!("{revision}/report"), &plan["name"]);
    let chart = format!("/projects/{id}/timeline.svg?revision={number}");
    roxmltree::Document::parse(&service.get(&chart).is(200).text).unwrap();

    for format in ["json", "yaml", "csv", "xlsx"] {
        let export = format!("{revision}/plan?format={format}");
        let file = service.folder.path().join(format!("plan.{format}"));
        std::fs::write(&file, service.get(&export).is(200).bytes).unwrap();
        let imported = run(&["import", file.to_str().unwrap()], "").json();
        assert_eq!(&imported, plan, "{export}");
    }

    let schedules = stored["result"]["iph"].as_array();
    let has_flows = schedules.is_some_and(|schedules| !schedules.is_empty());
    for format in ["json", "csv", "c", "st"] {
        let reply = service.get(&format!("{revision}/schedule?format={format}"));
        if has_flows {
            reply
                .is(200)
                .says(schedules.unwrap()[0]["flows"][0]["name"].as_str().unwrap());
        } else {
            reply.is(422).says("no IP flows");
        }
    }
}

#[test]
fn the_api_answers_what_each_release_answered() {
    for release in Release::all() {
        let service = release.serve();
        for (path, then) in release.record["answers"].as_object().unwrap() {
            let now = service.get(path).is(200).json();
            assert!(keeps(&without_corrections(then.clone()), &now), "{path}");
        }
    }
}

#[test]
fn every_stored_revision_opens_on_every_page_and_in_every_export() {
    for release in Release::all() {
        let service = release.serve();
        for project in items(&service, "/api/v1/projects?deleted=true") {
            assert_shows(&service, "/?deleted=true", &project["name"]);
            let undelete = format!("/projects/{}/undelete", project["id"]);
            service.form(&undelete, &[]).is(303);
        }
        for project in items(&service, "/api/v1/projects") {
            assert_shows(&service, "/", &project["name"]);
            let id = &project["id"];
            for revision in items(&service, &format!("/api/v1/projects/{id}/revisions")) {
                open_pages_and_exports(&service, id, &revision["revision"]);
            }
        }
    }
}

#[test]
fn every_release_so_far_has_outdated_results_exactly_where_there_are_slaves() {
    for release in Release::all() {
        let service = release.serve();
        for listed in items(&service, "/api/v1/projects") {
            let project = service
                .get(&format!("/api/v1/projects/{}", listed["id"]))
                .json();
            let mut masters = project["plan"]["masters"].as_array().unwrap().iter();
            let has_slaves = masters.any(|master| !master["slaves"][0].is_null());
            assert_eq!(project["outdated"], has_slaves);
            assert!(!has_slaves || listed["outcome"] != "holds");
        }
    }
}

#[test]
fn a_revision_whose_bounds_have_been_corrected_is_not_green() {
    for release in releases_without_disturbances() {
        let service = release.serve();
        let list = service.get("/").is(200).text;
        let is_its_row = |row: &&str| row.contains("/projects/1/report");
        let row = list.split("<tr").find(is_its_row).unwrap();
        let history = service.get("/projects/1/history?from=1&to=2").is(200).text;
        for shown in [row, &history] {
            assert!(shown.contains("○ unchecked") && !shown.contains("badge good"));
        }
    }
}

#[test]
fn stored_links_passwords_and_devices_still_work() {
    for release in Release::all() {
        let mut service = release.serve();
        service.headers.clear();
        let shared = &release.record["answers"]["/api/v1/projects/1/revisions/1"];
        let link = release.record["share"].as_str().unwrap();
        assert_shows(&service, link, &shared["plan"]["name"]);

        service.log_in("admin");
        for device in items(&service, "/api/v1/devices") {
            assert_shows(&service, "/devices", &device["model"]);
            let page = format!("/devices/{}", device["id"]);
            assert_shows(&service, &page, &device["model"]);
        }
    }
}

/// Each release whose record has `key`, and what it holds there.
fn releases_with(key: &str) -> Vec<(Value, Release)> {
    let releases: Vec<_> = Release::all()
        .filter_map(|release| Some((release.record.get(key)?.clone(), release)))
        .collect();
    assert!(!releases.is_empty(), "{key}");
    releases
}

/// A green verdict may be corrected later; no other may turn green.
#[test]
fn a_revision_that_was_stored_with_a_warning_keeps_it() {
    for (outcomes, release) in releases_with("outcomes") {
        let service = release.serve();
        for (report, outcome) in outcomes.as_object().unwrap() {
            if outcome != "holds" {
                let page = service.get(report).is(200).text;
                assert!(!page.contains("verdict good"), "{report}");
                assert!(
                    outcome != "fails" || page.contains("verdict bad"),
                    "{report}"
                );
            }
        }
    }
}

#[test]
fn stored_recordings_open_and_compare_again() {
    for (recorded, release) in releases_with("recorded") {
        let mut service = release.serve();
        let list = format!("/projects/{}/recordings", recorded["project"]);
        let mut contradictions = Vec::new();
        for recording in items(&service, &format!("/api/v1{list}")) {
            let page = format!("{list}/{}", recording["id"]);
            let then = &release.record["answers"][format!("/api/v1{page}")];
            assert_shows(&service, &list, &recording["name"]);
            let mut shown = service.get(&page).is(200).says("profirust.csv");
            for contradiction in then["contradictions"].as_array().unwrap() {
                let message = contradiction["message"].as_str().unwrap();
                shown = shown.says(message);
                contradictions.push(message);
            }
            // Bounds that have been corrected are not held against a recording.
            let project = format!("/api/v1/projects/{}", recorded["project"]);
            let newest = &service.get(&project).json()["revision"];
            let restore = format!(
                "/projects/{}/revisions/{newest}/restore",
                recorded["project"]
            );
            service
                .form(&restore, &[("base", &newest.to_string())])
                .is(303);
            let again = service.post(&format!("/api/v1{page}/compare"), &json!({}));
            assert!(keeps(
                &then["measurement"],
                &again.is(201).json()["measurement"]
            ));
        }
        service.headers.clear();
        let link = recorded["share"].as_str().unwrap();
        service.get(link).is(200).says(contradictions[0]);
    }
}

#[test]
fn a_create_that_is_repeated_after_an_upgrade_returns_its_project() {
    for (recorded, release) in releases_with("recorded") {
        let key = [("idempotency-key", recorded["key"].as_str().unwrap())];
        let plan = recorded["plan"].as_str().unwrap().as_bytes().to_vec();
        let repeated = release.serve().send("POST", "/api/v1/projects", &key, plan);
        assert_eq!(repeated.json()["id"], recorded["project"]);
    }
}

const OUT_OF_DATE: &str = "watchdog advice and bounds have been corrected since";
const RECOMPUTE: &str = "/restore\"";

/// In these, project 1 has slaves and two revisions, and project 2 has no slaves.
fn releases_without_disturbances() -> impl Iterator<Item = Release> {
    Release::all().filter(|release| {
        let project = &release.record["answers"]["/api/v1/projects/1"];
        project["result"].get("disturbances").is_none()
    })
}

fn text(service: &Service, path: &str) -> String {
    let page = service.get(path).is(200).text;
    page.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_corrected_result_says_so_wherever_it_is_shown() {
    for release in releases_without_disturbances() {
        let service = release.serve();
        let link = release.record["share"].as_str().unwrap();
        for path in [link, "/api/v1/projects/1/revisions/1/report"] {
            let page = text(&service, path);
            assert!(
                page.contains(OUT_OF_DATE) && !page.contains(RECOMPUTE),
                "{path}"
            );
        }
        let report = text(&service, "/projects/1/report?revision=1");
        assert!(report.contains(OUT_OF_DATE) && report.contains("Token timeline"));
        assert!(!report.contains("Disturbances") && !report.contains("Global_Control"));
        for tab in ["timeline", "simulation", "what-if"] {
            let page = text(&service, &format!("/projects/1/{tab}"));
            assert!(
                page.contains(OUT_OF_DATE) && page.contains(RECOMPUTE),
                "{tab}"
            );
            assert!(!page.contains("<figure"), "{tab}");
        }
        service.get("/projects/1/timeline.svg").says("Recompute it");
        assert_eq!(service.get("/api/v1/projects/1").json()["outdated"], true);

        assert_eq!(service.get("/api/v1/projects/2").json()["outdated"], false);
        for tab in ["report", "timeline", "simulation"] {
            let page = text(&service, &format!("/projects/2/{tab}"));
            assert!(
                !page.contains(OUT_OF_DATE) && page.contains("<figure"),
                "{tab}"
            );
        }
    }
}

#[test]
fn an_editor_recomputes_a_corrected_result_as_a_new_revision() {
    for release in releases_without_disturbances() {
        let mut service = release.serve();
        let old = service.get("/api/v1/projects/1").json();
        service.add_user("vic", "viewer");
        let viewer = service.token("vic", &[]);
        let editor = std::mem::replace(&mut service.headers, viewer);
        let report = text(&service, "/projects/1/report");
        assert!(report.contains("Ask an editor") && !report.contains(RECOMPUTE));

        service.headers = editor;
        let action = "/projects/1/revisions/2/restore";
        service.get("/projects/1/report").says(action);
        service.form(action, &[("base", "2")]).is(303);
        let new = service.get("/api/v1/projects/1").json();
        assert_eq!(
            json!([new["revision"], new["note"], new["outdated"]]),
            json!([3, "Recomputed revision 2", false])
        );
        assert_eq!(new["plan"], old["plan"]);
        let report = text(&service, "/projects/1/report");
        assert!(!report.contains(OUT_OF_DATE) && report.contains("Disturbances"));
        let kept = service.get("/api/v1/projects/1/revisions/2").json();
        assert_eq!(kept["result"], old["result"]);
    }
}

#[test]
fn a_device_without_the_length_of_its_diagnosis_asks_to_be_added_again() {
    for release in releases_without_disturbances() {
        let service = release.serve();
        service.get("/devices").says("(add again)");
        service.get("/devices/1").says("Add its GSD file again");
        let picker = [
            ("masters[0].address", "2"),
            ("picker.table", "masters[0].slaves"),
            ("action", "device:1"),
        ];
        service
            .form("/projects/new", &picker)
            .says("Add its GSD file again");

        let gsd = std::fs::read(repository("server/tests/fixtures/terminal.gsd")).unwrap();
        service.send("POST", "/api/v1/devices", &[], gsd).is(201);
        let devices = items(&service, "/api/v1/devices");
        assert!(devices.len() == 1 && devices[0]["outdated"] == false);
        service.get("/devices/1").says("diagnosis has 16 bytes");
    }
}

#[test]
fn the_plan_files_of_each_release_import() {
    for release in Release::all() {
        for format in ["yaml", "csv", "xlsx"] {
            let file = release.folder.join(format!("plan.{format}"));
            let imported = run(&["import", file.to_str().unwrap()], "").json();
            assert!(keeps(&release.record["exported"], &imported), "{format}");
        }
    }
}

#[test]
fn the_list_gives_each_stored_project_the_verdict_of_its_report() {
    for release in Release::all() {
        let service = release.serve();
        for project in items(&service, "/api/v1/projects") {
            let class = match project["outcome"].as_str().unwrap() {
                "holds" => "good",
                "conditional" => "caution",
                "unchecked" => "neutral",
                _ => "bad",
            };
            let report = service.get(&format!("/projects/{}/report", project["id"]));
            report.says(&format!("class=\"verdict {class}\""));
        }
    }
}
