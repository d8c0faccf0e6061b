//! What to install when a part of Vulkan is missing.

pub(crate) const LOADER: &str = if cfg!(target_os = "macos") {
    "Install MoltenVK and the loader: `brew install molten-vk vulkan-loader`, or the Vulkan SDK."
} else if cfg!(windows) {
    "Install the current driver from the maker of your graphics card."
} else {
    "Install it and a driver: `apt install libvulkan1 mesa-vulkan-drivers`, \
     `dnf install vulkan-loader mesa-vulkan-drivers` or `pacman -S vulkan-icd-loader vulkan-swrast`."
};

pub(crate) const DRIVER: &str = if cfg!(target_os = "macos") {
    "Install MoltenVK 1.3 or later: `brew install molten-vk`, or the Vulkan SDK."
} else if cfg!(windows) {
    "Install the current driver from the maker of your graphics card."
} else {
    "Install your graphics card's current driver, or Mesa's, which also work without a GPU: \
     `apt install mesa-vulkan-drivers`, `dnf install mesa-vulkan-drivers` or `pacman -S vulkan-swrast`. \
     If VK_ICD_FILENAMES or VK_DRIVER_FILES is set, check that it names a driver's manifest."
};

pub(crate) const VALIDATION: &str = if cfg!(any(target_os = "macos", windows)) {
    "Install the Vulkan SDK."
} else {
    "Install it: `apt install vulkan-validationlayers`, `dnf install vulkan-validation-layers` or \
     `pacman -S vulkan-validation-layers`."
};

pub(crate) const RENDERDOC: &str = if cfg!(target_os = "macos") {
    "RenderDoc does not run on macOS: capture with Xcode's Metal tools instead."
} else if cfg!(windows) {
    "Install it from renderdoc.org."
} else {
    "Install it: `apt install renderdoccmd` (`renderdoc` adds the viewer), `dnf install renderdoc` or \
     `pacman -S renderdoc`. After unpacking it from renderdoc.org, run `renderdoccmd vulkanlayer --register --user`."
};
