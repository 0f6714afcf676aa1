//! A live page that follows a run from its files, and never writes to them.
//!
//! The page asks for the status once a second. That wakes the follower, which reads the files on its own thread. The
//! status names the picture that is due, and the page asks for a new one only if that name or a control has changed.

mod effort;
mod follower;
mod gate;
mod http;
mod painter;
mod status;

use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;

use serde_json::Value;

use crate::error::{Error, Result};
use follower::Follower;
use gate::Gate;
use http::{Request, Response};
use painter::Painter;

/// The live page of one file.
pub struct Server {
    listener: TcpListener,
    port: u16,
    gate: Gate,
    follower: Follower,
    painter: Painter,
}

impl Server {
    /// Reads `file` if it exists, and listens on loopback. Port 0 is any that is free.
    pub fn new(file: &Path, port: u16) -> Result<Self> {
        let follower = Follower::start(file)?;
        let refused =
            |cause| Error::input(format!("cannot listen on port {port}: {cause}; choose another with --port"));
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(refused)?;
        let port = listener.local_addr().map_err(refused)?.port();
        Ok(Self { listener, port, gate: Gate::new()?, follower, painter: Painter::new()? })
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// The address of the page, with its token.
    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.gate.token())
    }

    /// Answers requests until the process is ended.
    pub fn serve(&self) -> ! {
        http::serve(&self.listener, &|request| self.gate.refusal(request).unwrap_or_else(|| self.answer(request)))
    }

    fn answer(&self, request: &Request) -> Response {
        let json = |value: Value| Response::new("application/json", value.to_string());
        let latest = self.follower.latest();
        let answer = match (request.path.as_str(), &latest.run) {
            ("/", _) => Ok(Response::new("text/html", include_str!("page.html").replace("{token}", self.gate.token()))),
            ("/page.css", _) => Ok(Response::new("text/css", include_str!("page.css"))),
            ("/page.js", _) => Ok(Response::new("text/javascript", include_str!("page.js"))),
            ("/status", _) => {
                self.follower.wake();
                let mut status = latest.status.clone();
                status["picture"] = latest.run.as_ref().map(|run| self.painter.due(run)).into();
                Ok(json(status))
            }
            ("/controls", Some(run)) => self.painter.controls(run).map(json),
            ("/plot.png", Some(run)) => self.painter.picture(run, &request.query).map(Response::picture),
            ("/history.png", Some(run)) => run.history().map(|png| Response::new("image/png", png)),
            ("/controls" | "/plot.png" | "/history.png", None) => {
                return Response::refusal(503, "the run has not begun");
            }
            _ => return Response::refusal(404, "there is no such page"),
        };
        answer.unwrap_or_else(|error| Response::refusal(400, error))
    }
}
