//! Captures through RenderDoc's in-application API.

pub use self::platform::Capturer;

#[cfg(any(target_os = "linux", windows))]
mod platform {
    use std::ffi::c_void;
    use std::path::{Path, PathBuf};
    use std::ptr::null;

    use anyhow::{Context, Result, anyhow};
    use renderdoc::{InputButton, OverlayBits, RenderDoc, V141};
    use tempfile::TempDir;

    use crate::output::folder_of;

    /// Means whichever device and window there is.
    const ANY: *const c_void = null();

    /// The RenderDoc that is loaded into this process.
    pub struct Capturer(RenderDoc<V141>);

    impl Capturer {
        /// Connects to RenderDoc. Its layer, or its own launcher, must have loaded it already.
        pub fn attach() -> Result<Self> {
            let mut api = RenderDoc::<V141>::new().map_err(|cause| anyhow!("RenderDoc is not loaded ({cause})"))?;
            // This program has its own key and notices; RenderDoc's would capture a second time.
            api.set_capture_keys::<InputButton>(&[]);
            api.mask_overlay_bits(OverlayBits::NONE, OverlayBits::NONE);
            Ok(Self(api))
        }

        /// Starts capturing all Vulkan work, for the file `path`.
        pub fn begin(&mut self, path: &Path) -> Result<Capture<'_>> {
            // RenderDoc picks the file's name and writes in place, so it gets a folder of its own beside the target.
            let folder = tempfile::Builder::new().prefix(".farfield-capture").tempdir_in(folder_of(path));
            let folder = folder.with_context(|| format!("cannot write beside {}", path.display()))?;
            let template = folder.path().join("frame");
            template.to_str().context("RenderDoc cannot write in a folder whose name is not UTF-8; choose another")?;
            self.0.set_capture_file_path_template(template);
            self.0.start_frame_capture(ANY, ANY);
            Ok(Capture { api: &mut self.0, folder, path: path.to_owned() })
        }
    }

    /// A capture under way. Dropping it discards it.
    pub struct Capture<'a> {
        api: &'a mut RenderDoc<V141>,
        folder: TempDir,
        path: PathBuf,
    }

    impl Capture<'_> {
        /// Ends the capture and puts the file in place.
        pub fn save(self) -> Result<()> {
            self.api.end_frame_capture(ANY, ANY);
            let written = std::fs::read_dir(self.folder.path())?.next().transpose()?;
            let written = written.context("RenderDoc wrote no capture; check that the disk has room")?;
            std::fs::rename(written.path(), &self.path).with_context(|| format!("cannot write {}", self.path.display()))
        }
    }

    impl Drop for Capture<'_> {
        fn drop(&mut self) {
            if self.api.is_frame_capturing() {
                self.api.discard_frame_capture(ANY, ANY);
            }
        }
    }
}

#[cfg(not(any(target_os = "linux", windows)))]
mod platform {
    use anyhow::{Result, bail};

    /// Cannot exist: RenderDoc does not run on this system.
    pub enum Capturer {}

    impl Capturer {
        pub fn attach() -> Result<Self> {
            bail!("RenderDoc does not run on this system")
        }

        pub fn begin(&mut self, _: &std::path::Path) -> Result<Self> {
            match *self {}
        }

        pub fn save(self) -> Result<()> {
            match self {}
        }
    }
}
