use crate::support::{Reply, Service};
use serde_json::{Value, json};

const LIST: &str = "master;address;name;input bytes\n2;5;Drive;20\n2;6;Valve;2\n";

fn project() -> Service {
    let service = Service::start();
    let slaves = json!([{"address": 5, "name": "Drive", "input_bytes": 12, "deadline": "90 ms"}, {"address": 7, "name": "Old"}]);
    let masters = json!([{"address": 2, "slaves": slaves}, {"address": 1, "kind": "panel"}]);
    service.create(
        &json!({"format": 1, "name": "Line", "bus": {"baud": 1_500_000}, "masters": masters}),
    );
    service
}

fn slaves(plan: &Value) -> Vec<(&Value, &Value, &Value)> {
    let slaves = plan["masters"][0]["slaves"].as_array().unwrap();
    slaves
        .iter()
        .map(|slave| (&slave["address"], &slave["input_bytes"], &slave["deadline"]))
        .collect()
}

fn assert_updated(plan: &Value) {
    let expected = [
        (&json!(5), &json!(20), &json!("90 ms")),
        (&json!(6), &json!(2), &Value::Null),
    ];
    assert_eq!(slaves(plan), expected);
    assert_eq!(
        (&plan["name"], &plan["masters"][1]["kind"]),
        (&json!("Line"), &json!("panel"))
    );
}

#[test]
fn the_api_proposes_a_plan_and_stores_nothing() {
    let service = project();
    let reply = service
        .send(
            "POST",
            "/api/v1/projects/1/import?baud=1500000&remove=7",
            &[],
            LIST,
        )
        .is(200);
    assert_eq!(reply.header("etag"), "\"1\"");
    let update = reply.says("master 2, slave 5, input_bytes").json();
    assert_updated(&update["plan"]);
    assert_eq!(service.get("/api/v1/projects/1").json()["revision"], 1);
    service
        .put("/api/v1/projects/1", 1, &update["plan"])
        .is(200);
    service
        .send(
            "POST",
            "/api/v1/projects/1/import?baud=1500000&remove=x",
            &[],
            LIST,
        )
        .is(422);
}

#[test]
fn the_page_shows_the_differences_and_saves_them_once() {
    let service = project();
    let review = service.send("POST", "/import?project=1", &[], LIST).is(200);
    review
        .says("master 2, slave 5, input_bytes")
        .says("Remove slave 7 “Old”");
    let imported = service
        .send("POST", "/api/v1/import?baud=1500000", &[], LIST)
        .json()["plan"]
        .to_string();
    let save = || -> Reply {
        service.form(
            "/projects/1/import",
            &[("base", "1"), ("imported", &imported), ("remove", "7")],
        )
    };
    save().is(303);
    assert_updated(&service.get("/api/v1/projects/1").json()["plan"]);
    save()
        .is(412)
        .says("The project already has all that the files say.");
}
