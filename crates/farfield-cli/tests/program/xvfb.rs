//! The program in a window on a display of its own, driven by xdotool.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt as _, EventMask, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent,
    SelectionRequestEvent, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

use crate::support::Folder;

const ADVICE: &str = "the window's tests need Xvfb and xdotool, which `scripts/test` installs";
/// Only there so that a hang fails instead of lasting for ever.
const PATIENCE: Duration = Duration::from_secs(240);

/// Ends its process when dropped.
struct Process(Child);

impl Process {
    fn signal(&self, name: &str) {
        let _ = Command::new("sh").arg("-c").arg(format!("kill -{name} {}", self.0.id())).status();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.0.try_wait().is_ok_and(|status| status.is_none()) {
            // Asked politely, Xvfb removes its socket.
            self.signal("TERM");
            std::thread::sleep(Duration::from_millis(200));
            let _ = self.0.kill();
            let _ = self.0.wait();
        }
    }
}

pub struct Window {
    program: Process,
    lines: Receiver<String>,
    log: String,
    display: String,
    id: String,
    _server: Process,
}

impl Window {
    /// Starts the program under validation, with the display's scale factor set to `scale`.
    pub fn start(folder: &Folder, arguments: &str, scale: u32) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1280x800x24"]);
        let mut server = Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect(ADVICE));
        let number = BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().expect(ADVICE).unwrap();
        let display = format!(":{number}");

        let mut command = folder.command(&format!("{arguments} --cache-tiles 8 --validate"));
        command.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", scale.to_string());
        let mut program = Process(command.stderr(Stdio::piped()).spawn().unwrap());
        let (stderr, (sender, lines)) = (BufReader::new(program.0.stderr.take().unwrap()), channel());
        std::thread::spawn(move || stderr.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { program, lines, log: String::new(), display, id: String::new(), _server: server }
    }

    /// Like [`Self::start`], and waits until the window has the keyboard and has drawn a frame.
    pub fn open(folder: &Folder, arguments: &str, scale: u32) -> Self {
        let mut window = Self::start(folder, arguments, scale);
        while window.id.is_empty() {
            if window.program.0.try_wait().unwrap().is_some() {
                panic!("no window opened: {}", window.lines.iter().collect::<String>());
            }
            std::thread::sleep(Duration::from_millis(50));
            window.id = window.xdotool("search --onlyvisible --name Farfield").trim().to_owned();
        }
        window.send("windowfocus --sync WINDOW");
        window.screenshot();
        window
    }

    /// Runs xdotool commands, in which WINDOW stands for the window.
    pub fn send(&self, commands: &str) {
        self.xdotool(&commands.replace("WINDOW", &self.id));
    }

    /// Sends commands, and returns the next line that holds `words`.
    #[track_caller]
    pub fn expect(&mut self, commands: &str, words: &str) -> String {
        self.send(commands);
        loop {
            let line = self.lines.recv_timeout(PATIENCE);
            let Ok(line) = line else { panic!("no {words:?} after `{commands}`:\n{}", self.log) };
            self.log += &format!("{line}\n");
            if line.contains(words) {
                return line;
            }
        }
    }

    /// Waits for a frame that follows all input so far, and returns the name of its picture.
    #[track_caller]
    pub fn screenshot(&mut self) -> String {
        self.expect("key F2", "Saved farfield-screenshot").replace("Saved ", "")
    }

    /// The camera's position and the point that it faces, after all input so far.
    pub fn camera(&mut self) -> [glam::DVec3; 2] {
        self.screenshot();
        let line = self.expect("key c", "--eye=");
        let mut points = line.split(' ').map(|option| {
            let numbers = option.split_once('=').unwrap().1.split(',').map(|number| number.parse().unwrap());
            glam::DVec3::from_slice(&numbers.collect::<Vec<f64>>())
        });
        [points.next().unwrap(), points.next().unwrap()]
    }

    /// Drops files as a file manager does, by the XDND protocol, and returns the next line that holds `words`.
    #[track_caller]
    pub fn drop_files(&mut self, paths: &[PathBuf], words: &str) -> String {
        let (display, screen) = x11rb::connect(Some(&self.display)).unwrap();
        let (source, target) = (display.generate_id().unwrap(), self.id.parse().unwrap());
        let root = display.setup().roots[screen].root;
        display.create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
        let atom = |name: &str| display.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let tell = |name: &str, data: [u32; 5]| {
            let message = ClientMessageEvent::new(32, target, atom(name), data);
            display.send_event(false, target, EventMask::NO_EVENT, message).unwrap().check().unwrap();
        };
        display.set_selection_owner(source, atom("XdndSelection"), 0u32).unwrap();
        tell("XdndEnter", [source, 5 << 24, atom("text/uri-list"), 0, 0]);
        tell("XdndPosition", [source, 0, 0, 0, atom("XdndActionCopy")]);
        loop {
            if let Event::SelectionRequest(request) = display.wait_for_event().unwrap() {
                let list: String = paths.iter().map(|path| format!("file://{}\r\n", path.display())).collect();
                let SelectionRequestEvent { time, requestor, selection, target, property, .. } = request;
                display.change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes()).unwrap();
                let response_type = SELECTION_NOTIFY_EVENT;
                let reply =
                    SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
                display.send_event(false, requestor, EventMask::NO_EVENT, reply).unwrap();
                break;
            }
        }
        tell("XdndDrop", [source, 0, 0, 0, 0]);
        self.expect("getmouselocation", words)
    }

    pub fn interrupt(&self) {
        self.program.signal("INT");
    }

    /// Waits for the program to end, which it must do with success. Returns all that it said.
    #[track_caller]
    pub fn finish(mut self) -> String {
        loop {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) => self.log += &format!("{line}\n"),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => panic!("it did not end:\n{}", self.log),
            }
        }
        assert!(self.program.0.wait().unwrap().success(), "{}", self.log);
        self.log
    }

    fn xdotool(&self, commands: &str) -> String {
        let output = Command::new("xdotool").args(commands.split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect(ADVICE).stdout).unwrap()
    }
}
