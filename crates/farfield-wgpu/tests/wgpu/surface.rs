//! A window's textures, whose layouts wgpu changes by rules of their own.

use std::ffi::CString;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::ptr::NonNull;

use farfield_wgpu::Target;
use wgpu::rwh::{XlibDisplayHandle, XlibWindowHandle};
use x11_dl::xlib::Xlib;

use crate::composing::draw_between_walls;
use crate::rig::*;

const ADVICE: &str = "this test needs Xvfb and Xlib, which `scripts/check-wgpu` installs";

/// A display of the test's own. It ends when its last client leaves.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.0.kill();
        }
        let _ = self.0.wait();
    }
}

#[test]
fn a_surfaces_textures_are_drawn_to_and_presented() {
    let mut server = Command::new("Xvfb");
    server.args(["-displayfd", "1", "-nolisten", "tcp", "-terminate", "-screen", "0", "320x200x24"]);
    let mut server = Server(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect(ADVICE));
    let number = BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().expect(ADVICE).unwrap();
    let (xlib, name) = (Xlib::open().expect(ADVICE), CString::new(format!(":{number}")).unwrap());
    let rig = Rig::new();
    // SAFETY: the display is checked to be open, and is closed only after the surface has been dropped.
    let (display, surface) = unsafe {
        let display = NonNull::new((xlib.XOpenDisplay)(name.as_ptr())).expect(ADVICE);
        let root = (xlib.XDefaultRootWindow)(display.as_ptr());
        let window = (xlib.XCreateSimpleWindow)(display.as_ptr(), root, 0, 0, SIZE[0], SIZE[1], 0, 0, 0);
        (xlib.XMapWindow)(display.as_ptr(), window);
        (xlib.XSync)(display.as_ptr(), 0);
        let target = wgpu::SurfaceTargetUnsafe::RawHandle {
            raw_display_handle: Some(XlibDisplayHandle::new(Some(display.cast()), 0).into()),
            raw_window_handle: XlibWindowHandle::new(window).into(),
        };
        (display, rig.instance.create_surface_unsafe(target).unwrap())
    };
    let mut config =
        surface.get_default_config(&rig.adapter, SIZE[0], SIZE[1]).expect("only lavapipe can present to Xvfb");
    (config.format, config.usage) = (wgpu::TextureFormat::Bgra8UnormSrgb, descriptor(COLOR).usage);
    surface.configure(&rig.device, &config);

    let (mut terrain, depth) = (rig.terrain(rig.settings(), level_view()), rig.texture(DEPTH));
    // Alone, between passes, and read back, on every image of the swapchain.
    for frame in 0..12 {
        let wgpu::CurrentSurfaceTexture::Success(image) = surface.get_current_texture() else { panic!("no image") };
        terrain.update(&[level_view()]).unwrap();
        let alone = Target::new(&image.texture, &depth).with_clear(wgpu::Color::BLACK, 0.0);
        match frame / 4 {
            0 => terrain.draw(&mut rig.encoder(), 0, &alone).unwrap(),
            1 => drop(rig.queue.submit([draw_between_walls(&rig, &mut terrain, [&image.texture, &depth]).finish()])),
            _ => {
                terrain.draw(&mut rig.encoder(), 0, &alone).unwrap();
                let [red, green, blue] = GROUND;
                rig.read(rig.encoder(), &image.texture, 0).assert_shows([0.0, 0.0, -6.0], [blue, green, red]);
            }
        }
        rig.queue.present(image);
    }
    drop((terrain, depth, surface, rig));
    // SAFETY: nothing uses the display any more.
    unsafe { (xlib.XCloseDisplay)(display.as_ptr()) };
}
