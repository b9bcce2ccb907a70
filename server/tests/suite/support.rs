use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use tempfile::TempDir;

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(repository("examples").join(name)).unwrap()
}

pub fn plan(name: &str) -> Value {
    json!({"format": 1, "name": name, "bus": {"baud": 1_500_000}, "masters": [
        {"address": 2, "slaves": [{"address": 5, "name": "Drive", "input_bytes": 12, "output_bytes": 12, "deadline": "10 ms"}]},
    ]})
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tokenplan"));
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("TOKENPLAN_")) {
        command.env_remove(name);
    }
    command
}

pub struct Output {
    pub code: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.out, self.err))
    }
}

pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut child = command()
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses early closes its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Output {
        code: output.status.code().unwrap(),
        out: text(&output.stdout),
        err: text(&output.stderr),
        bytes: output.stdout,
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    pub bytes: Vec<u8>,
    pub text: String,
}

impl Reply {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text)
            .unwrap_or_else(|_| panic!("{}, not JSON: {}", self.status, self.text))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .unwrap_or_else(|| panic!("no {name} in {}: {}", self.status, self.text))
            .to_str()
            .unwrap()
    }

    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.text);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.text.contains(text), "`{text}` is not in {}", self.text);
        self
    }
}

pub struct Client {
    pub url: String,
    /// Sent with every request.
    pub headers: Vec<(&'static str, String)>,
    agent: ureq::Agent,
}

/// A running service, and a client of it.
pub struct Service {
    pub child: Child,
    /// What it prints after its address.
    pub output: Lines<BufReader<ChildStdout>>,
    pub folder: TempDir,
    client: Client,
}

fn launch(folder: &Path, mut command: Command) -> (Child, Lines<BufReader<ChildStdout>>, Client) {
    let log = std::fs::File::create(folder.join("log")).unwrap();
    command
        .current_dir(folder)
        .env("TOKENPLAN_LISTEN", "127.0.0.1:0")
        .env("TOKENPLAN_DATA", "tokenplan.db");
    let mut child = command.stdout(Stdio::piped()).stderr(log).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let line = output.next().unwrap_or_else(|| {
        panic!(
            "no address: {}",
            std::fs::read_to_string(folder.join("log")).unwrap()
        )
    });
    let client = Client::new(line.unwrap().rsplit(' ').next().unwrap());
    (child, output, client)
}

impl Service {
    pub const PASSWORD: &str = "a long pass phrase";

    pub fn start() -> Self {
        Self::start_in(TempDir::new().unwrap(), &[])
    }

    pub fn start_in(folder: TempDir, arguments: &[&str]) -> Self {
        let mut command = command();
        command.args(arguments);
        Self::start_with(folder, command)
    }

    pub fn start_with(folder: TempDir, command: Command) -> Self {
        let (child, output, client) = launch(folder.path(), command);
        Self {
            child,
            output,
            folder,
            client,
        }
    }

    /// Kills the process outright, and starts another on the same database.
    pub fn crash_and_restart(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
        (self.child, self.output, self.client) = launch(self.folder.path(), command());
    }

    /// Another one, that is not signed in.
    pub fn client(&self) -> Client {
        Client::new(&self.url)
    }

    pub fn database(&self) -> String {
        self.folder
            .path()
            .join("tokenplan.db")
            .to_str()
            .unwrap()
            .to_owned()
    }

    pub fn add_user(&self, name: &str, role: &str) {
        assert_eq!(
            run(
                &[
                    "user",
                    "add",
                    name,
                    "--role",
                    role,
                    "--data",
                    &self.database()
                ],
                Self::PASSWORD
            )
            .err,
            ""
        );
    }

    /// The headers that carry a new token.
    pub fn token(&self, user: &str, options: &[&str]) -> Vec<(&'static str, String)> {
        let output = run(
            &[
                &[
                    "token",
                    "add",
                    user,
                    "--label",
                    "test",
                    "--data",
                    &self.database(),
                ],
                options,
            ]
            .concat(),
            "",
        );
        vec![("authorization", format!("Bearer {}", output.out.trim()))]
    }
}

impl std::ops::Deref for Service {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl std::ops::DerefMut for Service {
    fn deref_mut(&mut self) -> &mut Client {
        &mut self.client
    }
}

impl Client {
    fn new(url: &str) -> Self {
        let agent = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None)
            .build()
            .into();
        Self {
            url: url.to_owned(),
            headers: Vec::new(),
            agent,
        }
    }

    pub fn log_in(&mut self, name: &str) {
        let reply = self
            .post(
                "/api/v1/login",
                &json!({"name": name, "password": Service::PASSWORD}),
            )
            .is(204);
        self.headers = vec![(
            "cookie",
            reply
                .header("set-cookie")
                .split(';')
                .next()
                .unwrap()
                .to_owned(),
        )];
    }

    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: impl AsRef<[u8]>,
    ) -> Result<Reply, ureq::Error> {
        let mut request = ureq::http::Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url));
        for (name, value) in self
            .headers
            .iter()
            .map(|(name, value)| (*name, value.as_str()))
            .chain(headers.iter().copied())
        {
            request = request.header(name, value);
        }
        let mut response = match method {
            "GET" | "DELETE" => self.agent.run(request.body(()).unwrap())?,
            _ => self.agent.run(request.body(body.as_ref()).unwrap())?,
        };
        let bytes = response
            .body_mut()
            .with_config()
            .limit(100 << 20)
            .read_to_vec()?;
        Ok(Reply {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            text: String::from_utf8_lossy(&bytes).into(),
            bytes,
        })
    }

    pub fn send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: impl AsRef<[u8]>,
    ) -> Reply {
        self.try_send(method, path, headers, body).unwrap()
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }

    pub fn post(&self, path: &str, body: &Value) -> Reply {
        self.send(
            "POST",
            path,
            &[("content-type", "application/json")],
            body.to_string(),
        )
    }

    pub fn put(&self, path: &str, revision: u32, plan: &Value) -> Reply {
        self.send(
            "PUT",
            path,
            &[("if-match", &format!("\"{revision}\""))],
            plan.to_string(),
        )
    }

    pub fn form(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        self.send(
            "POST",
            path,
            &[("content-type", "application/x-www-form-urlencoded")],
            serde_urlencoded::to_string(fields).unwrap(),
        )
    }

    /// Stores a plan, and returns its address in the API.
    pub fn create(&self, plan: &Value) -> String {
        self.post("/api/v1/projects", plan)
            .is(201)
            .header("location")
            .to_owned()
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
