//! Collects what the validation layer says about one instance.

use std::ffi::c_void;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, bail};
use ash::vk;

/// A fault repeats every frame, and its first messages say all that there is to say.
const PRINTED_MESSAGES: usize = 20;

/// The messages of one instance. It outlives the instance, so that those of the teardown count too.
#[derive(Debug, Clone, Default)]
pub struct Validation(Arc<Messages>);

#[derive(Debug, Default)]
struct Messages {
    count: AtomicUsize,
    first: OnceLock<String>,
}

impl Validation {
    /// The number of messages so far.
    pub fn count(&self) -> usize {
        self.0.count.load(Ordering::Relaxed)
    }

    /// Fails if there was any message.
    pub fn check(&self) -> Result<()> {
        match self.0.first.get() {
            Some(first) => bail!("Vulkan validation reported {} message(s). The first: {first}", self.count()),
            None => Ok(()),
        }
    }

    /// Describes a messenger that reports here. `self` must outlive it.
    pub(crate) fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::GENERAL | Kind::VALIDATION | Kind::PERFORMANCE)
            .pfn_user_callback(Some(receive))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

/// # Safety
///
/// Only Vulkan calls it, through a messenger that `messenger_info` described.
unsafe extern "system" fn receive(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid data for the length of the call, and the pointer that `messenger_info` gave it.
    let (id, text, messages) =
        unsafe { ((*data).message_id_name_as_c_str(), (*data).message_as_c_str(), &*messages.cast::<Messages>()) };
    // The loader remarks on drivers for hardware that is not there, which says nothing about this program.
    if id != Some(c"Loader Message") {
        let text = text.unwrap_or_default().to_string_lossy();
        if messages.count.fetch_add(1, Ordering::Relaxed) < PRINTED_MESSAGES {
            // Unlike `eprintln`, this cannot panic into the driver.
            let _ = writeln!(std::io::stderr(), "validation: {text}");
        }
        messages.first.get_or_init(|| text.into_owned());
    }
    vk::FALSE
}
