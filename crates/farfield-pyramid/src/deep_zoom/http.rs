//! Fetches a pyramid's files from a web server.

use std::io::Read;
use std::net::IpAddr;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use ureq::http::Uri;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Error};

use crate::error::Fault;

/// For connecting, for the reply to begin, and for each further piece of it.
const SILENCE: Duration = Duration::from_secs(8);
/// For a whole file, however steadily it trickles.
const WHOLE_REQUEST: Duration = Duration::from_secs(60);

/// What people leave in URLs that must not be there. `%` stays, so that an encoded URL is not encoded twice.
const UNSAFE: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');

/// The certificate authorities that are trusted.
struct Trust {
    roots: RootCerts,
    /// Why some of the system's could not be read.
    faults: String,
}

/// Mozilla's, so that a bare container works, and the system's, which `SSL_CERT_FILE` and `SSL_CERT_DIR` replace.
static TRUST: LazyLock<Trust> = LazyLock::new(|| {
    let system = rustls_native_certs::load_native_certs();
    let all = webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter().chain(&system.certs);
    let faults = system.errors.iter().map(|error| format!("; {error}")).collect();
    Trust { roots: all.map(|der| Certificate::from_der(der).to_owned()).into(), faults }
});

#[derive(Clone, Debug)]
pub(super) struct Server {
    agent: Agent,
    /// The descriptor's URL is these three in a row. The query, which may be a signature, goes with every tile.
    stem: String,
    extension: String,
    query: String,
}

impl Server {
    pub(super) fn new(url: &str) -> Result<Self, String> {
        let url = utf8_percent_encode(url.split('#').next().unwrap_or_default().trim(), UNSAFE).to_string();
        let uri: Uri = url.parse().map_err(|error| format!("it is not a valid URL ({error})"))?;
        if uri.path().ends_with('/') {
            return Err("the URL names no file; give that of the .dzi".to_owned());
        }
        let (path, query) = url.split_at(url.find('?').unwrap_or(url.len()));
        let dot = path.rfind(['.', '/']).filter(|&at| path[at..].starts_with('.'));
        let (stem, extension) = path.split_at(dot.unwrap_or(path.len()));

        #[allow(deprecated, reason = "ring has no post-quantum key exchange, but it builds without CMake")]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(crypto).root_certs(TRUST.roots.clone());
        let mut config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("farfield/", env!("CARGO_PKG_VERSION")))
            .max_idle_connections_per_host(8)
            .timeout_resolve(Some(SILENCE))
            .timeout_connect(Some(SILENCE))
            .timeout_per_read(Some(SILENCE))
            .timeout_global(Some(WHOLE_REQUEST));
        if uri.host().is_some_and(is_this_machine) {
            // A proxy would take the name to mean itself.
            config = config.proxy(None);
        }
        let agent = config.build().into();
        Ok(Self { agent, stem: stem.to_owned(), extension: extension.to_owned(), query: query.to_owned() })
    }

    pub(super) fn url(&self, tile: Option<&str>) -> String {
        let Self { stem, extension, query, .. } = self;
        tile.map_or_else(|| format!("{stem}{extension}{query}"), |tile| format!("{stem}_files/{tile}{query}"))
    }

    /// Reads no more than `limit` bytes.
    pub(super) fn get(&self, tile: Option<&str>, limit: u64) -> Result<Vec<u8>, Fault> {
        let body = self.agent.get(self.url(tile)).call().map_err(classify)?.into_body();
        let mut bytes = Vec::new();
        let read = body.into_reader().take(limit).read_to_end(&mut bytes);
        read.map_err(|error| Fault::Transient(format!("the reply was cut off ({error})")))?;
        Ok(bytes)
    }
}

fn is_this_machine(host: &str) -> bool {
    host.eq_ignore_ascii_case("localhost")
        || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

fn classify(error: Error) -> Fault {
    match error {
        Error::StatusCode(code) => {
            let reason = ureq::http::StatusCode::from_u16(code).ok().and_then(|status| status.canonical_reason());
            let cause = format!("the server answered {code} {}", reason.unwrap_or("(unknown)"));
            match code {
                // Object stores answer 403 for what they do not have.
                403 | 404 | 410 => Fault::Missing(cause),
                408 | 425 | 429 | 500.. => Fault::Transient(cause),
                _ => Fault::Permanent(cause),
            }
        }
        Error::Timeout(_) => Fault::Transient("the server did not answer in time".to_owned()),
        Error::Io(cause) => match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(rustls::Error::InvalidCertificate(rustls::CertificateError::UnknownIssuer)) => {
                Fault::Permanent(format!(
                    "the server's certificate is not from a trusted authority; if it is your own, add it to the \
                     system's, or set SSL_CERT_FILE to its PEM file{}",
                    TRUST.faults
                ))
            }
            Some(_) => Fault::Permanent(format!("no secure connection could be made ({cause})")),
            None => Fault::Transient(format!("the connection failed ({cause})")),
        },
        Error::HostNotFound | Error::ConnectionFailed | Error::Protocol(_) | Error::ConnectProxyFailed(_) => {
            Fault::Transient(error.to_string())
        }
        _ => Fault::Permanent(error.to_string()),
    }
}
