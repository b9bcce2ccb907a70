use crate::support::{Service, plan};
use serde_json::json;

fn two_revisions() -> Service {
    let service = Service::start();
    let mut second = plan("Second");
    second["masters"][0]["slaves"][0]["deadline"] = "20 ms".into();
    service
        .put(&service.create(&plan("First")), 1, &second)
        .is(200);
    service
}

#[test]
fn revisions_are_compared_restored_and_copied() {
    let service = two_revisions();
    let comparison = service
        .get("/api/v1/projects/1/revisions/1/compare/2")
        .is(200)
        .says("20 ms")
        .json();
    assert_eq!(
        (
            comparison["changes"].as_array().unwrap().len(),
            &comparison["streams"][0]["stream"]
        ),
        (2, &json!("2:Drive"))
    );
    let restore = |base| {
        service.send(
            "POST",
            "/api/v1/projects/1/revisions/1/restore",
            &[("if-match", base)],
            "",
        )
    };
    restore("\"1\"").is(412);
    let restored = restore("\"2\"").is(200).json();
    assert_eq!(
        (&restored["revision"], &restored["plan"]),
        (&json!(3), &plan("First"))
    );
    let copy = service
        .send("POST", "/api/v1/projects/1/revisions/2/duplicate", &[], "")
        .is(201)
        .json();
    assert_eq!(
        (&copy["id"], &copy["name"]),
        (&json!(2), &json!("Second (copy)"))
    );
}

#[test]
fn a_deleted_project_comes_back_with_its_history() {
    let service = two_revisions();
    service
        .send("DELETE", "/api/v1/projects/1", &[], "")
        .is(204);
    service.get("/api/v1/projects/1/revisions/1").is(404);
    service.get("/?deleted=true").says("Second");
    service
        .send("POST", "/api/v1/projects/1/undelete", &[], "")
        .is(200);
    service
        .get("/api/v1/projects/1/revisions/1")
        .is(200)
        .says("First");
}

#[test]
fn a_link_shows_one_frozen_revision_until_it_ends() {
    let mut service = two_revisions();
    service.add_user("admin", "administrator");
    service.log_in("admin");
    let share = |request| {
        service
            .post("/api/v1/projects/1/shares", &request)
            .is(201)
            .json()["url"]
            .as_str()
            .unwrap()
            .replace(&service.url, "")
    };
    let (past, newest, brief) = (
        share(json!({"revision": 1})),
        share(json!({})),
        share(json!({"expires_in_seconds": 1})),
    );
    service
        .post("/api/v1/projects/1/shares", &json!({"revision": 3}))
        .is(404);
    service.put("/api/v1/projects/1", 2, &plan("Third")).is(200);
    let reader = service.client();
    assert!(
        !reader
            .get(&past)
            .is(200)
            .says("First")
            .text
            .contains("/projects")
    );
    assert_eq!(
        reader
            .get(&newest)
            .is(200)
            .says("Second")
            .header("cache-control"),
        "no-store"
    );
    service
        .send("DELETE", "/api/v1/projects/1/shares/1", &[], "")
        .is(204);
    reader.get(&past).is(404);
    std::thread::sleep(std::time::Duration::from_secs(1));
    reader.get(&brief).is(404);
    service
        .send("DELETE", "/api/v1/projects/1", &[], "")
        .is(204);
    reader.get(&newest).is(404);
}

#[test]
fn the_report_file_needs_nothing_else() {
    let file = two_revisions()
        .get("/api/v1/projects/1/revisions/1/report")
        .is(200)
        .says("<style>")
        .says("<svg");
    assert!(
        ["stylesheet", "<script", "src=", "href=\"/"]
            .iter()
            .all(|outside| !file.text.contains(outside))
    );
}
