//! HTTP on the loopback address, for one user.
//!
//! Every request must name this server as its Host, which stops DNS rebinding; must come from no other
//! Origin; and must carry the token of the printed address, which other users and pages cannot know.

use std::io::{self, Read};
use std::net::{Ipv4Addr, TcpListener};
use std::panic::{AssertUnwindSafe, catch_unwind};

use oxhttp::ListeningServer;
use oxhttp::model::{Body, Method, Request, Response};

use crate::Error;
use crate::report::html::{VIEW_SCRIPT, VIEW_STYLE};

use super::questions::answer;
use super::session::Session;

/// The largest request body, in bytes.
const MOST_BYTES: usize = 64 << 10;

const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:; frame-ancestors 'none'";

struct Server {
    port: u16,
    token: String,
    session: Session,
}

struct Reply {
    status: u16,
    content_type: &'static str,
    body: Vec<u8>,
}

fn success(content_type: &'static str, body: impl Into<Vec<u8>>) -> Reply {
    Reply { status: 200, content_type, body: body.into() }
}

fn refusal(status: u16, cause: &str) -> Reply {
    Reply { status, ..success("application/json", serde_json::json!({"error": cause}).to_string()) }
}

fn page() -> String {
    let script = [
        VIEW_SCRIPT,
        include_str!("web/client.js"),
        include_str!("web/notices.js"),
        include_str!("web/changes.js"),
        include_str!("web/selection.js"),
        include_str!("web/points.js"),
        include_str!("web/twins.js"),
        include_str!("web/spacing.js"),
        include_str!("web/rebuild.js"),
        include_str!("web/glyph-list.js"),
        include_str!("web/editor.js"),
    ]
    .concat();
    include_str!("web/editor.html")
        .replace("<!-- style -->", &format!("<style>{VIEW_STYLE}{}</style>", include_str!("web/editor.css")))
        .replace("<!-- script -->", &format!("<script>{script}</script>"))
}

/// Starts the server, on a free port if `port` is 0, and gives its address.
pub(crate) fn start(port: u16, session: Session) -> io::Result<(String, ListeningServer)> {
    let (port, mut secret) = (TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr()?.port(), [0u8; 16]);
    getrandom::fill(&mut secret).map_err(|cause| io::Error::other(cause.to_string()))?;
    let token: String = secret.iter().map(|byte| format!("{byte:02x}")).collect();
    let (address, server) = (format!("http://127.0.0.1:{port}/?token={token}"), Server { port, token, session });
    let http = oxhttp::Server::new(move |request| server.respond(request)).with_max_concurrent_connections(64);
    Ok((address, http.bind((Ipv4Addr::LOCALHOST, port)).spawn()?))
}

impl Server {
    fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        let Reply { status, content_type, body } = match self.admit(request) {
            Err(cause) => refusal(403, cause),
            Ok(()) => catch_unwind(AssertUnwindSafe(|| self.route(request)))
                .unwrap_or_else(|_| refusal(500, "internal error")),
        };
        let headers = [
            ("Content-Type", content_type),
            ("Content-Security-Policy", POLICY),
            ("Cache-Control", "no-store"),
            ("Referrer-Policy", "same-origin"),
            ("X-Content-Type-Options", "nosniff"),
        ];
        let response = headers
            .into_iter()
            .fold(Response::builder().status(status), |response, (name, value)| response.header(name, value));
        response.body(body.into()).expect("the headers are valid")
    }

    fn admit(&self, request: &Request<Body>) -> Result<(), &'static str> {
        let header =
            |name: &'static str| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or(""));
        let is_this_server =
            |host: &str| ["127.0.0.1", "localhost"].iter().any(|name| host == format!("{name}:{}", self.port));
        if header("Host").count() != 1 || !header("Host").all(is_this_server) {
            return Err("the Host is not this server");
        }
        if !header("Origin").all(|origin| origin.strip_prefix("http://").is_some_and(is_this_server)) {
            return Err("the request comes from another Origin");
        }
        let given = request.uri().query().and_then(|query| query.strip_prefix("token=")).unwrap_or("");
        let differences = given
            .bytes()
            .zip(self.token.bytes())
            .fold(given.len() ^ self.token.len(), |all, (a, b)| all | usize::from(a ^ b));
        if differences == 0 {
            Ok(())
        } else {
            Err("the token is missing or wrong; open the address that glyphfit printed")
        }
    }

    fn route(&self, request: &mut Request<Body>) -> Reply {
        let mut body = vec![];
        if request.body_mut().take(MOST_BYTES as u64 + 1).read_to_end(&mut body).is_err() || body.len() > MOST_BYTES {
            return refusal(413, "the request is larger than 64 kB, or cut short");
        }
        // An edit that cannot be made is an answer, and no failure of the request.
        let declined =
            |error: Error| refusal(200, &if let Error::Edit { cause, .. } = error { cause } else { error.to_string() });
        match (request.method(), request.uri().path()) {
            (&Method::GET, "/") => success("text/html; charset=utf-8", page()),
            (&Method::POST, "/api") => match serde_json::from_slice(&body) {
                Ok(asked) => answer(&self.session, asked)
                    .map_or_else(declined, |answer| success("application/json", answer.to_string())),
                Err(cause) => refusal(400, &cause.to_string()),
            },
            _ => refusal(404, "there is no such page"),
        }
    }
}
