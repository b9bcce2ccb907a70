use crate::support::{Service, example, plan, repository, run};
use serde_json::json;

#[test]
fn the_api_and_the_command_line_give_the_same_result() {
    let service = Service::start();
    let yaml = example("six-masters.yaml");
    let result = service
        .send("POST", "/api/v1/analyze", &[], &yaml)
        .is(200)
        .json();
    assert_eq!(
        (&result["schedulable"], &result["profile"]),
        (&json!(true), &json!("fifo"))
    );
    assert_eq!(result, run(&["analyze", "-", "--json"], &yaml).json());
    assert_eq!(service.get("/api/v1/projects").json()["total"], 0);
}

#[test]
fn refusals_are_problem_documents() {
    let service = Service::start();
    let mut invalid = plan("x");
    (invalid["masters"][0]["address"], invalid["bus"]["ttr"]) = (200.into(), 8.into());
    let errors = service.post("/api/v1/analyze", &invalid).is(422).json()["errors"].clone();
    assert_eq!(
        [&errors[0]["path"], &errors[1]["path"]],
        ["bus.ttr", "masters[0].address"]
    );
    for (method, path, body, status) in [
        ("POST", "/api/v1/analyze", "{\"format\": ".to_owned(), 400),
        ("POST", "/api/v1/analyze", "[".repeat(100_000), 400),
        ("POST", "/api/v1/analyze", " ".repeat((4 << 20) + 1), 413),
        (
            "POST",
            "/api/v1/analyze?witness=perhaps",
            plan("x").to_string(),
            400,
        ),
        (
            "POST",
            "/api/v1/simulate?load=0",
            plan("x").to_string(),
            422,
        ),
        (
            "POST",
            "/api/v1/witness?stream=2:nobody",
            plan("x").to_string(),
            422,
        ),
        ("GET", "/api/v1/projects/7", String::new(), 404),
        ("GET", "/api/v1/projects?page=0", String::new(), 400),
        ("GET", "/api/v1/nothing", String::new(), 404),
        ("GET", "/api/v1/analyze", String::new(), 405),
    ] {
        let reply = service.send(method, path, &[], body).is(status);
        assert_eq!(
            (reply.header("content-type"), &reply.json()["status"]),
            ("application/problem+json", &json!(status)),
            "{path}"
        );
    }
}

#[test]
fn revisions_are_immutable_and_need_the_right_etag() {
    let service = Service::start();
    let created = service.post("/api/v1/projects", &plan("first")).is(201);
    let (project, first) = (created.header("location"), created.json());
    assert_eq!(
        (created.header("etag"), &first["plan"], &first["version"]),
        ("\"1\"", &plan("first"), &json!(env!("CARGO_PKG_VERSION")))
    );
    service
        .send("PUT", project, &[], plan("second").to_string())
        .is(428);
    service.put(project, 1, &json!({})).is(422);
    assert_eq!(
        service
            .put(project, 1, &plan("second"))
            .is(200)
            .header("etag"),
        "\"2\""
    );
    service.put(project, 1, &plan("third")).is(412);
    assert_eq!(service.get(project).json()["plan"]["name"], "second");
    assert_eq!(service.get(&format!("{project}/revisions/1")).json(), first);
    service
        .send("DELETE", project, &[("if-match", "\"1\"")], "")
        .is(412);
    service.send("DELETE", project, &[], "").is(204);
    service.get(project).is(404);
    service.get(&format!("{project}/revisions/1")).is(404);
}

#[test]
fn the_list_has_search_and_pages() {
    let service = Service::start();
    for name in ["Öfen 1", "100% line", "öfen 2", "ÖFEN 3"] {
        service.create(&plan(name));
    }
    let page = service
        .get("/api/v1/projects?search=%C3%B6fen&per_page=2&page=2")
        .json();
    assert_eq!(
        (&page["total"], &page["items"][0]["name"], &page["items"][1]),
        (&json!(3), &json!("Öfen 1"), &json!(null))
    );
    assert_eq!(
        service.get("/api/v1/projects?search=%25").json()["total"],
        1
    );
}

#[test]
fn witnesses_and_simulations_are_served() {
    let service = Service::start();
    let stream = service
        .post("/api/v1/analyze?witness=true", &plan("x"))
        .json()["profiles"]["constrained"]["masters"][0]["streams"][0]
        .clone();
    let trace = service
        .post(
            "/api/v1/witness?stream=2:Drive&profile=constrained",
            &plan("x"),
        )
        .is(200)
        .json();
    assert_eq!(trace["focus"]["wait_us"], stream["witness_wait_us"]);
    assert!((0.0..0.01).contains(
        &(stream["wait_us"].as_f64().unwrap() - stream["witness_wait_us"].as_f64().unwrap())
    ));
    let run = service
        .post("/api/v1/simulate?duration=1s&seed=3", &plan("x"))
        .is(200)
        .json();
    // A poll, a GAP poll and a token pass take 1122 bit times.
    assert_eq!(
        (
            &run["masters"][0]["streams"][0]["waits"]["count"],
            &run["deadline_misses"]
        ),
        (&json!(1336), &json!(0))
    );
}

#[test]
fn the_committed_description_is_current_and_its_docs_are_served() {
    let service = Service::start();
    let committed = std::fs::read_to_string(repository("openapi.yaml")).unwrap();
    assert!(
        service.get("/openapi.yaml").says("low_per_visit").text == committed,
        "run `cargo run -- openapi > openapi.yaml`"
    );
    service.get("/api/docs/").is(200).says("swagger-ui");
    service.get("/api/docs/swagger-ui-bundle.js").is(200);
    service.get("/healthz").is(200);
}

#[test]
fn of_concurrent_edits_exactly_one_wins() {
    let service = Service::start();
    let project = service.create(&plan("first"));
    let mut statuses: Vec<u16> = std::thread::scope(|scope| {
        let edits: Vec<_> = (0..8)
            .map(|_| scope.spawn(|| service.put(&project, 1, &plan("mine")).status))
            .collect();
        edits.into_iter().map(|edit| edit.join().unwrap()).collect()
    });
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 412, 412, 412, 412, 412, 412, 412]);
}

#[test]
fn simulations_and_witnesses_take_a_disturbance() {
    let service = Service::start();
    let ask = |route: &str| service.post(&format!("/api/v1/{route}"), &plan("x"));
    let run = ask("simulate?duration=1+s&disturbance=visitor")
        .is(200)
        .json();
    assert_eq!(run["disturbance"], "visitor");
    let trace = ask("witness?stream=2:Drive&disturbance=visitor")
        .is(200)
        .json();
    assert_eq!(trace["disturbance"], "visitor");
    ask("simulate?disturbance=flood").is(400).says("token_lost");
}
