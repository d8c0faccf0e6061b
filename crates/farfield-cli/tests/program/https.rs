//! A pyramid on a loopback server whose certificate is from the test's own authority.

use std::process::Output;
use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::megatextures::{assert_quarters, with_quarters};
use crate::server::{Reply, serve_through};
use crate::support::{Folder, assert_failed};

/// Serves `folder` with a certificate for `host`, writes its authority's to `authority.pem`, and returns the URL.
fn serve_as(folder: &Folder, host: &str) -> String {
    let mut authority = CertificateParams::default();
    authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    authority.distinguished_name.push(DnType::CommonName, "The test's authority");
    let authority = CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap()).unwrap();
    folder.write("authority.pem", authority.pem());

    let key = KeyPair::generate().unwrap();
    let certificate = CertificateParams::new([host.to_owned()]).unwrap().signed_by(&key, &authority).unwrap();
    let key = PrivatePkcs8KeyDer::from(key.serialize_der()).into();
    #[allow(deprecated, reason = "ring is the provider that the program has too")]
    let config = ServerConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = config
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate.into()], key);
    let config = Arc::new(config.unwrap());
    let wrap = move |stream| StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
    serve_through(&folder.path(""), "https", wrap, |_, _| Reply::Whole)
}

fn render(folder: &Folder, url: &str, authorities: Option<&str>) -> Output {
    let options = "--view albedo --size 160x90 --cache-tiles 8 --validate --out a.png";
    let mut command = folder.command(&format!("render {url}/a.dzi {options}"));
    command.env_remove("SSL_CERT_FILE").env_remove("SSL_CERT_DIR");
    command.envs(authorities.map(|file| ("SSL_CERT_FILE", file))).output().unwrap()
}

#[test]
fn a_pyramid_comes_over_https_once_its_authority_is_trusted() {
    let folder = with_quarters("a", [600, 600]);
    let url = serve_as(&folder, "127.0.0.1");
    assert_failed(&render(&folder, &url, None), 2, &[&url, "not from a trusted authority", "SSL_CERT_FILE"]);
    assert_failed(&render(&folder, &url, Some("absent.pem")), 2, &["not from a trusted authority", "absent.pem"]);
    let output = render(&folder, &url, Some("authority.pem"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_quarters(&folder.picture("a.png"));
}

#[test]
fn a_trusted_certificate_for_another_host_is_refused() {
    let folder = with_quarters("a", [64, 64]);
    let url = serve_as(&folder, "elsewhere.invalid");
    assert_failed(&render(&folder, &url, Some("authority.pem")), 2, &[&url, "certificate", "elsewhere.invalid"]);
}
