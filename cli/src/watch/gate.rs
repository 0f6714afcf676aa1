//! Who may see the page.

use super::http::{Request, Response};
use crate::error::{Error, Result};

/// Keeps out the node's other users, by a secret in the URL, and other web sites, by the name they reach us under.
pub struct Gate {
    token: String,
}

impl Gate {
    pub fn new() -> Result<Self> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret)
            .map_err(|cause| Error::failed(format!("cannot draw a token for the page: {cause}")))?;
        Ok(Self { token: format!("{:032x}", u128::from_le_bytes(secret)) })
    }

    pub fn token(&self) -> &str {
        &self.token
    }

    /// The answer to a request that may not pass.
    pub fn refusal(&self, request: &Request) -> Option<Response> {
        if !is_loopback(&request.host) {
            Some(Response::refusal(403, "open this page as 127.0.0.1 or localhost"))
        } else if !request.token.as_ref().is_some_and(|given| same(given, &self.token)) {
            Some(Response::refusal(403, "open the whole URL that `sondage watch` printed, with its token"))
        } else if request.method != "GET" {
            Some(Response::refusal(405, "this page is read-only"))
        } else {
            None
        }
    }
}

/// Any port will do, since a tunnel may change it.
fn is_loopback(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// Takes as long wherever the first difference lies.
fn same(given: &str, token: &str) -> bool {
    let differences = given.bytes().zip(token.bytes()).fold(0, |all, (a, b)| std::hint::black_box(all | (a ^ b)));
    given.len() == token.len() && differences == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_of_loopback_pass() {
        assert!(["127.0.0.1:80", "LocalHost:9000", "localhost", "[::1]", "[::1]:8750"].into_iter().all(is_loopback));
        assert!(
            !["", "node7:8750", "localhost.example", "127.0.0.1.example:80", "localhost:x"]
                .into_iter()
                .any(is_loopback)
        );
    }
}
