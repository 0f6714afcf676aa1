//! `sondage watch`, over HTTP and in a browser.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::{env, fs};

use serde_json::Value;
use sondage_tests::{Running, Sandbox, wait_until};

use super::picture::Pixels;

/// A running `sondage watch run.h5`.
struct Page {
    _server: Running,
    url: String,
    address: String,
    token: String,
}

struct Answer {
    status: u16,
    head: String,
    body: Vec<u8>,
}

impl Page {
    fn start(sandbox: &Sandbox) -> Self {
        let server = sandbox.start(0, "watch run.h5");
        wait_until("the URL is printed", || server.stdout().ends_with('\n'));
        let url = server.stdout().trim().to_owned();
        let (address, token) = url.strip_prefix("http://").unwrap().split_once("/?token=").unwrap();
        Self { _server: server, address: address.to_owned(), token: token.to_owned(), url }
    }

    fn request(&self, line: &str, host: &str) -> Answer {
        let (mut stream, mut bytes) = (TcpStream::connect(&self.address).unwrap(), Vec::new());
        stream.write_all(format!("{line} HTTP/1.1\r\nHost: {host}\r\n\r\n").as_bytes()).unwrap();
        stream.read_to_end(&mut bytes).unwrap();
        let body = bytes.split_off(bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4);
        let head = String::from_utf8(bytes).unwrap();
        Answer { status: head[9..12].parse().unwrap(), head, body }
    }

    fn get(&self, path: &str, query: &str) -> Answer {
        self.request(&format!("GET {path}?token={}&{query}", self.token), &self.address)
    }

    /// The first status for which `condition` holds.
    #[track_caller]
    fn status_when(&self, what: &str, condition: impl Fn(&Value) -> bool) -> Value {
        let mut status = Value::Null;
        wait_until(what, || {
            status = serde_json::from_slice(&self.get("/status", "").body).unwrap();
            condition(&status)
        });
        status
    }

    /// The document after some seconds in headless Chromium, which can reach nothing but the page.
    fn in_browser(&self, sandbox: &Sandbox) -> String {
        let mut browser = sandbox.program(env::var_os("SONDAGE_CHROMIUM").unwrap_or("chromium".into()));
        browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
        browser.args(["--disable-background-networking", "--disable-component-update"]);
        browser.arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        browser.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
        // Chromium refuses to start as root with its sandbox on.
        browser.args((fs::metadata(sandbox.path(".")).unwrap().uid() == 0).then_some("--no-sandbox"));
        Running::start(browser.args(["--virtual-time-budget=5000", "--dump-dom", &self.url])).finish().ok().stdout
    }
}

#[test]
fn an_mpi_run_is_followed_from_before_its_start_to_its_end() {
    let sandbox = Sandbox::new();
    let page = Page::start(&sandbox);
    page.status_when("the page waits", |status| status["status"] == "waiting");
    assert_eq!(page.get("/plot.png", "").status, 503);

    // Each worker gives ten results, and the rest once the file `go` exists.
    let model =
        "n=0; while read x y; do n=$((n+1)); until [ $n -le 10 ] || [ -e go ]; do sleep 0.05; done; echo $x; done";
    sandbox.write("model.sh", model);
    let run =
        sandbox.start(3, "sample --worker 'sh model.sh' --var x=0:1 --var y=0:1 --threads 1 --points 200 --out run.h5");
    let early = page.status_when("results arrive", |status| status["points"].as_u64() >= Some(10));
    assert_eq!((&early["status"], &early["budget"]), (&"running".into(), &200.into()));
    let first_picture = page.get("/plot.png", "mesh").body;

    sandbox.write("go", "");
    run.finish().ok();
    let end = page.status_when("the run has ended", |status| status["status"] == "points");
    assert!(
        end["points"] == 200 && ["rate", "overhead", "loss", "seconds"].iter().all(|key| end[key].is_number()),
        "{end}"
    );
    assert!(Pixels::new(&page.get("/history.png", "").body).rgb.contains(&[0x1f, 0x77, 0xb4]));

    sandbox.run("plot run.h5 --out end.png --mesh").ok();
    assert_ne!(first_picture, sandbox.read("end.png"));
    wait_until("the page shows the final picture", || page.get("/plot.png", "mesh").body == sandbox.read("end.png"));
}

#[test]
fn only_the_holder_of_the_token_is_answered() {
    let sandbox = Sandbox::new();
    sandbox.run("sample --expr x --var x=0:1 --points 10 --out run.h5").ok();
    let files = || (fs::read_dir(sandbox.path(".")).unwrap().count(), sandbox.read("run.h5"));
    let (before, page, other) = (files(), Page::start(&sandbox), Page::start(&sandbox));
    assert!(page.address.starts_with("127.0.0.1:") && page.token.len() == 32 && page.token != other.token);
    // A connection that says nothing holds up no other.
    let _silent = TcpStream::connect(&page.address).unwrap();

    for path in ["/", "/page.js", "/page.css", "/status", "/controls", "/plot.png", "/history.png"] {
        for query in ["", "?token=", &format!("?token={}", other.token), &format!("?token={}", &page.token[..31])] {
            assert_eq!(page.request(&format!("GET {path}{query}"), &page.address).status, 403, "{path}{query}");
        }
        let target = format!("{path}?token={}", page.token);
        assert_eq!(page.request(&format!("GET {target}"), "elsewhere.example").status, 403);
        assert_eq!(page.request(&format!("POST {target}"), &page.address).status, 405);
        let tunnelled = page.request(&format!("GET {target}"), "localhost:9000");
        assert!(tunnelled.status == 200 && tunnelled.head.contains("Content-Security-Policy: default-src 'none'"));
    }
    assert_eq!([page.get("/run.h5", "").status, page.get("/plot.png", "out=a.png").status], [404, 400]);
    assert_eq!(files(), before);

    let port = page.address.rsplit(':').next().unwrap();
    sandbox.run(&format!("watch run.h5 --port {port}")).expect_status(2).expect_message(&[port, "--port"]);
    sandbox.write("notes.txt", "not a result");
    sandbox.run("watch notes.txt").expect_status(2).expect_message(&["notes.txt"]);
}

#[test]
fn a_browser_shows_the_run_with_its_controls_and_its_failures_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("model.sh", "[ $1$2$3 = 000 ] && { echo '<img src=x> diverged' >&2; exit 1; }; echo $1 $3");
    let function = "--command 'sh model.sh {x} {y} {z}' --outputs '<b>a</b>,c' --keep-going";
    let problem = "--var x=0:1 --var y=0:1 --var z=0:1 --param n=1,2 --points 60";
    sandbox.run(&format!("sample {function} {problem} --out run.h5")).ok();
    let page = Page::start(&sandbox);

    let document = page.in_browser(&sandbox);
    let expected = [
        ">finished<",
        "<dt>Points of 60</dt><dd>60</dd>",
        "<dt>Failed</dt><dd>2</dd>",
        "x = 0, y = 0, z = 0, n = 2",
        "&lt;img src=x&gt; diverged",
        "<option>&lt;b&gt;a&lt;/b&gt;</option>",
        "<select name=\"n\">",
        "type=\"range\" name=\"z\"",
        "--slice z=0.5",
    ];
    assert!(expected.iter().all(|part| document.contains(part)), "{document}");
    assert!(
        document.matches("src=\"blob:").count() == 2 && !document.contains("<b>") && !document.contains("<img src=x")
    );

    sandbox.run("plot run.h5 --out child.png --slice n=2 --slice z=0.25 --value c").ok();
    assert!(page.get("/plot.png", "slice=n%3D2&slice=z%3D0.25&value=c").body == sandbox.read("child.png"));
    let refusal = page.get("/plot.png", "slice=z%3D7");
    assert!(refusal.status == 400 && String::from_utf8(refusal.body).unwrap().contains("z runs from 0 to 1"));
}
