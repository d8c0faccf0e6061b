//! Pyramids on a server.

use std::fs;
use std::sync::Arc;
use std::time::Duration;

use farfield_pyramid::streaming::{PageKey, Policy, Status, Streamer};
use farfield_pyramid::{DeepZoom, ErrorKind, PageSource, TileId, Tiler};
use tempfile::tempdir;

use crate::server::{Reply, serve};
use crate::support::{cut, level, lossless, picture, pixel};

const TRANSIENT: [Reply; 6] =
    [Reply::Status(500), Reply::Status(503), Reply::Status(429), Reply::CutOff, Reply::QuietlyCutOff, Reply::HangUp];

#[test]
fn spaces_and_accents_are_encoded_once_and_the_query_goes_with_every_tile() {
    let (folder, image) = (tempdir().unwrap(), picture([600, 300]));
    let inner = folder.path().join("a é.b");
    fs::create_dir(&inner).unwrap();
    cut(&lossless(), &image, &inner);
    let url = serve(
        folder.path(),
        |target, _| if target.ends_with("?key=a.b/c") { Reply::Whole } else { Reply::Status(401) },
    );
    for name in ["a é.b", "a%20%C3%A9.b"] {
        assert_eq!(level(&DeepZoom::open(format!("{url}/{name}/out.dzi?key=a.b/c#top")).unwrap(), 0), image);
    }
}

#[test]
fn failures_are_told_apart_and_name_the_url() {
    let folder = tempdir().unwrap();
    for (tiler, extension) in [(Tiler::new(), "jpg"), (lossless(), "png")] {
        cut(&tiler, &picture([600, 100]), folder.path());
        let permanent = [404, 403, 400].map(|status| (Reply::Status(status), false));
        for (reply, transient) in TRANSIENT.map(|reply| (reply, true)).into_iter().chain(permanent) {
            let url =
                serve(folder.path(), move |target, _| if target.contains("10/1_0") { reply } else { Reply::Whole });
            let error = DeepZoom::open(format!("{url}/out.dzi")).unwrap().load(TileId::new(0, 1, 0)).unwrap_err();
            assert_eq!(error.is_transient(), transient, "{reply:?}: {error}");
            assert!(error.to_string().contains(&format!("{url}/out_files/10/1_0.{extension}")), "{error}");
        }
    }
}

#[test]
fn opening_outlasts_a_hiccup_and_says_whose_fault_a_failure_is() {
    let folder = tempdir().unwrap();
    cut(&lossless(), &picture([20, 20]), folder.path());
    let flaky = serve(folder.path(), |_, count| if count == 0 { Reply::Status(502) } else { Reply::Whole });
    DeepZoom::open(format!("{flaky}/out.dzi")).unwrap();
    let dead = serve(folder.path(), |_, _| Reply::HangUp);
    for (url, kind) in [
        (format!("{dead}/out.dzi"), ErrorKind::System),
        (format!("{flaky}/absent.dzi"), ErrorKind::Input),
        (format!("{flaky}/"), ErrorKind::Input),
        (flaky.replace("http", "ftp") + "/out.dzi", ErrorKind::Input),
    ] {
        let error = DeepZoom::open(&url).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(&url), "{error}");
    }
}

#[test]
fn every_page_arrives_from_a_slow_and_flaky_server_but_the_one_that_is_missing() {
    let (folder, image) = (tempdir().unwrap(), picture([1024, 512]));
    cut(&lossless(), &image, folder.path());
    fs::remove_file(folder.path().join("out_files/10/3_1.png")).unwrap();
    let url = serve(folder.path(), |target, count| match TRANSIENT.get(count) {
        Some(&reply) if !target.contains("/0_0") && !target.ends_with(".dzi") => reply,
        _ => Reply::Late,
    });
    let never = Duration::from_secs(1_000_000);
    let policy = Policy { first_retry: Duration::ZERO, give_up_after: never, ..Policy::default() };
    let streamer = Streamer::with_policy(4, policy, || Duration::ZERO);
    streamer.add(0, Arc::new(DeepZoom::open(format!("{url}/out.dzi")).unwrap()), false).unwrap();
    let pages: Vec<PageKey> = (0..8).map(|index| PageKey { source: 0, level: 0, x: index % 4, y: index / 4 }).collect();
    while pages.iter().any(|&page| streamer.status(page) == Status::Pending) {
        streamer.want(pages.iter().copied());
        std::thread::sleep(Duration::from_millis(1));
    }
    for &page in &pages[..7] {
        let texels = streamer.take(page).unwrap();
        assert_eq!(texels.as_chunks().0[104 * 264 + 204], pixel(&image, page.x * 256 + 200, page.y * 256 + 100));
    }
    let reports = streamer.take_reports();
    assert!(
        matches!(&reports[..], [(0, report)] if report.contains("10/3_1.png") && report.contains("404")),
        "{reports:?}"
    );
}
