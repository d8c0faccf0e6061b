//! The Vulkan instance, with its layers and extensions.

use std::ffi::{CStr, c_char};
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, bail};
use ash::{ext, khr, vk};

use crate::validation::Validation;
use crate::{advice, loader};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const RENDERDOC_LAYER: &CStr = c"VK_LAYER_RENDERDOC_Capture";

/// How to set Vulkan up.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// A device's number, or a part of its name.
    pub device: Option<String>,
    /// Whether to run the validation layer, with its synchronisation checks.
    pub validate: bool,
    /// Whether dropping the instance panics if validation said anything, so that a test cannot forget to ask.
    pub panic_on_message: bool,
    /// Whether to load RenderDoc's capture layer.
    pub renderdoc: bool,
    /// Where the driver's compiled pipelines are kept from one run to the next.
    pub pipeline_folder: Option<std::path::PathBuf>,
}

/// A Vulkan 1.3 instance, destroyed with its last clone.
#[derive(Clone)]
pub struct Instance(Rc<Inner>);

struct Inner {
    raw: ash::Instance,
    messenger: vk::DebugUtilsMessengerEXT,
    has_debug_utils: bool,
    validation: Validation,
    panics_on_message: bool,
    /// Keeps the loader loaded for as long as the instance is used.
    entry: ash::Entry,
}

impl Instance {
    /// Creates one, with the extensions that a window needs, if there is to be one.
    pub fn new(options: &Options, window_extensions: &[&CStr]) -> Result<Self> {
        let entry = loader::load()?;
        let layers = choose_layers(&entry, options)?;
        let offered = offered_extensions(&entry, options.validate)?;
        let offers = |name: &CStr| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
        if let Some(absent) = window_extensions.iter().find(|name| !offers(name)) {
            bail!("no Vulkan driver can draw to this display ({absent:?} is missing). {}", advice::DRIVER);
        }

        let mut extensions = window_extensions.to_vec();
        extensions.extend(offers(ext::debug_utils::NAME).then_some(ext::debug_utils::NAME));
        if options.validate && offers(ext::validation_features::NAME) {
            extensions.push(ext::validation_features::NAME);
        }
        let mut flags = vk::InstanceCreateFlags::empty();
        // Without it the loader hides MoltenVK. Elsewhere it finds nothing more, and older RenderDocs refuse it.
        if cfg!(target_vendor = "apple") && offers(khr::portability_enumeration::NAME) {
            extensions.push(khr::portability_enumeration::NAME);
            flags |= vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
        }

        let application = vk::ApplicationInfo::default().application_name(c"Farfield").api_version(vk::API_VERSION_1_3);
        let (layers, extensions) = (pointers(&layers), pointers(&extensions));
        let mut info = vk::InstanceCreateInfo::default()
            .flags(flags)
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        let validation = Validation::default();
        // Chained here, it also hears the instance being created and destroyed, which is when leaks are reported.
        let mut messenger_info = validation.messenger_info();
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        if options.validate {
            info = info.push_next(&mut messenger_info).push_next(&mut features);
        }
        // SAFETY: all that `info` points to is alive, and `Inner` keeps `validation` for longer than the instance.
        let raw = unsafe { entry.create_instance(&info, None) }
            .map_err(|cause| anyhow!("no usable Vulkan driver was found ({cause:?}). {}", advice::DRIVER))?;

        let mut inner = Inner {
            raw,
            messenger: vk::DebugUtilsMessengerEXT::null(),
            has_debug_utils: offers(ext::debug_utils::NAME),
            validation,
            panics_on_message: options.panic_on_message,
            entry,
        };
        if options.validate {
            let info = inner.validation.messenger_info();
            // SAFETY: the layer provides the extension, and the messenger is destroyed before `validation`.
            inner.messenger = unsafe { inner.debug_utils().create_debug_utils_messenger(&info, None) }
                .context("cannot listen to the validation layer")?;
        }
        Ok(Self(Rc::new(inner)))
    }

    /// The loader.
    pub fn entry(&self) -> &ash::Entry {
        &self.0.entry
    }

    /// The instance itself.
    pub fn raw(&self) -> &ash::Instance {
        &self.0.raw
    }

    /// The functions that name and label, if `VK_EXT_debug_utils` is enabled.
    pub(crate) fn debug_utils_for(&self, device: &ash::Device) -> Option<ext::debug_utils::Device> {
        self.0.has_debug_utils.then(|| ext::debug_utils::Device::new(self.raw(), device))
    }

    /// Its validation messages: none, unless it was made to validate.
    pub fn validation(&self) -> Validation {
        self.0.validation.clone()
    }
}

impl Inner {
    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        // SAFETY: every device and surface holds a clone of the instance, so none is left.
        unsafe {
            if self.messenger != vk::DebugUtilsMessengerEXT::null() {
                self.debug_utils().destroy_debug_utils_messenger(self.messenger, None);
            }
            self.raw.destroy_instance(None);
        }
        if self.panics_on_message
            && !std::thread::panicking()
            && let Err(error) = self.validation.check()
        {
            panic!("{error}");
        }
    }
}

fn choose_layers(entry: &ash::Entry, options: &Options) -> Result<Vec<&'static CStr>> {
    // SAFETY: the loader is loaded.
    let installed = unsafe { entry.enumerate_instance_layer_properties() }.context("cannot list the Vulkan layers")?;
    let require = |layer: &'static CStr, name: &str, advice: &str| -> Result<&'static CStr> {
        let is_installed = installed.iter().any(|properties| properties.layer_name_as_c_str() == Ok(layer));
        if is_installed { Ok(layer) } else { bail!("{name} is not installed. {advice}") }
    };
    let renderdoc = options.renderdoc.then(|| require(RENDERDOC_LAYER, "RenderDoc", advice::RENDERDOC));
    let validation =
        options.validate.then(|| require(VALIDATION_LAYER, "the Vulkan validation layer", advice::VALIDATION));
    renderdoc.into_iter().chain(validation).collect()
}

fn offered_extensions(entry: &ash::Entry, validate: bool) -> Result<Vec<vk::ExtensionProperties>> {
    let mut offered = Vec::new();
    for layer in [None].into_iter().chain(validate.then_some(Some(VALIDATION_LAYER))) {
        // SAFETY: the loader is loaded.
        let more = unsafe { entry.enumerate_instance_extension_properties(layer) };
        offered
            .extend(more.map_err(|cause| anyhow!("cannot list Vulkan's extensions ({cause:?}). {}", advice::DRIVER))?);
    }
    Ok(offered)
}

pub(crate) fn pointers(names: &[&CStr]) -> Vec<*const c_char> {
    names.iter().map(|name| name.as_ptr()).collect()
}
