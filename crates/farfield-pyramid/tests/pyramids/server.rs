//! A web server on the loopback interface that misbehaves on request.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Reply {
    Whole,
    Late,
    Status(u16),
    /// Announces the whole length and sends half.
    CutOff,
    /// Announces no length and sends half, which looks like success.
    QuietlyCutOff,
    HangUp,
}

/// Serves `folder` until the process ends, and returns its URL. `choose` gets the target of each request, and how
/// often that was requested before.
pub(crate) fn serve(folder: &Path, choose: impl Fn(&str, usize) -> Reply + Send + Sync + 'static) -> String {
    serve_through(folder, "http", |stream| stream, choose)
}

/// The same for another scheme, whose protocol `wrap` puts around each connection.
pub(crate) fn serve_through<Stream: Read + Write>(
    folder: &Path,
    scheme: &str,
    wrap: impl Fn(TcpStream) -> Stream + Send + Sync + 'static,
    choose: impl Fn(&str, usize) -> Reply + Send + Sync + 'static,
) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("{scheme}://{}", listener.local_addr().unwrap());
    let (folder, counts) = (folder.to_owned(), Mutex::new(HashMap::<String, usize>::new()));
    let answer = Arc::new(move |stream: TcpStream| {
        let mut stream = wrap(stream);
        let lines = BufReader::new(&mut stream).lines().map_while(Result::ok);
        let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let target = head.first()?.split(' ').nth(1)?;
        let count = *counts.lock().unwrap().entry(target.to_owned()).and_modify(|count| *count += 1).or_default();
        let file =
            std::fs::read(folder.join(target[1..].split('?').next()?.replace("%20", " ").replace("%C3%A9", "é")));
        let reply = if file.is_ok() { choose(target, count) } else { Reply::Status(404) };
        let body = file.unwrap_or_default();
        let length = format!("Content-Length: {}\r\n", body.len());
        let (status, length, body) = match reply {
            Reply::Whole => (200, &length[..], &body[..]),
            Reply::Late => {
                std::thread::sleep(Duration::from_millis(80));
                (200, &length[..], &body[..])
            }
            Reply::Status(status) => (status, "Content-Length: 0\r\n", &[][..]),
            Reply::CutOff => (200, &length[..], &body[..body.len() / 2]),
            Reply::QuietlyCutOff => (200, "", &body[..body.len() / 2]),
            Reply::HangUp => return None,
        };
        let head = format!("HTTP/1.1 {status} X\r\nConnection: close\r\n{length}\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).ok()
    });
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let answer = answer.clone();
            std::thread::spawn(move || answer(stream));
        }
    });
    url
}
