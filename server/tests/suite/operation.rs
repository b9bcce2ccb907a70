use crate::support::{Service, example, plan};
use tempfile::TempDir;

#[test]
fn a_create_with_the_same_key_makes_one_project() {
    let service = Service::start();
    let client = service.client();
    let create =
        |key, name| client.send("POST", "/api/v1/projects", &[("idempotency-key", key)], plan(name).to_string());
    let replies = std::thread::scope(|scope| {
        [(); 6].map(|()| scope.spawn(|| create("a", "Once").is(201).text)).map(|thread| thread.join().unwrap())
    });
    assert!(replies.iter().all(|reply| *reply == replies[0]));
    create("a", "Different").is(422).says("Idempotency-Key");
    assert_eq!(create("b", "Once").is(201).json()["id"], 2);
}

#[test]
fn overload_is_refused_while_light_pages_are_served() {
    let service = Service::start_in(TempDir::new().unwrap(), &["--workers", "1"]);
    service.create(&plan("Light"));
    let (answer, answers) = std::sync::mpsc::channel();
    for _ in 0..40 {
        let (client, answer) = (service.client(), answer.clone());
        std::thread::spawn(move || {
            answer
                .send(client.try_send("POST", "/api/v1/simulate?duration=3000s", &[], example("six-masters.yaml")))
                .is_ok()
        });
    }
    drop(answer);
    let refusal = answers.iter().map(Result::unwrap).find(|reply| reply.status != 200).unwrap();
    assert_eq!(refusal.is(503).header("retry-after"), "2");
    for page in ["/", "/projects/1/report", "/readyz"] {
        service.get(page).is(200);
    }
}

#[test]
fn a_client_that_is_still_sending_gets_the_refusal() {
    let service = Service::start();
    for (path, status) in [("/api/v1/analyze", 413), ("/api/v1/nowhere", 404), ("/login", 413)] {
        service
            .send("POST", path, &[("content-type", "application/x-www-form-urlencoded")], vec![b' '; 12 << 20])
            .is(status);
    }
}

#[test]
fn bodies_in_flight_share_one_budget() {
    use std::io::Write;
    let service = Service::start();
    let unfinished = |sent: usize| {
        let mut stream = std::net::TcpStream::connect(service.url.trim_start_matches("http://")).unwrap();
        write!(stream, "POST /api/v1/import HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n", 32 << 20)
            .unwrap();
        stream.write_all(&vec![b' '; sent]).unwrap();
        stream
    };
    let padded = plan("Padded").to_string() + &" ".repeat(3 << 20);
    let comes_to = |status| (0..200).any(|_| service.send("POST", "/api/v1/analyze", &[], &padded).status == status);
    let _announced = [1; 9].map(unfinished);
    assert!(comes_to(200));
    let sent = [(32 << 20) - (1 << 17); 8].map(unfinished);
    assert!(comes_to(503));
    drop(sent);
    assert!(comes_to(200));
}

#[test]
fn metrics_are_served_only_when_asked_for() {
    Service::start().get("/metrics").is(404);
    let service = Service::start_in(TempDir::new().unwrap(), &["--metrics"]);
    service.get("/api/v1/projects/7").is(404);
    service.get("/metrics").is(200).says(r#"tokenplan_requests_total{route="/api/v1/projects/{id}",status="404"} 1"#);
}

#[test]
fn a_request_id_is_kept_only_if_it_is_plain() {
    let service = Service::start();
    let id = |given| service.send("GET", "/healthz", &[("x-request-id", given)], "").header("x-request-id").to_owned();
    assert_eq!(id("build-17"), "build-17");
    assert_ne!(id("a\" status=200"), id("a\" status=200"));
}
