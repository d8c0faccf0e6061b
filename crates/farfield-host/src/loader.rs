//! Finds the Vulkan loader. macOS has none of its own, and does not search the folders that one is installed in.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use crate::advice;

/// The loader that the system finds, or on macOS any that is installed.
pub(crate) fn load() -> Result<ash::Entry> {
    // SAFETY: the system's Vulkan loader is trusted.
    unsafe { ash::Entry::load() }.or_else(|cause| {
        let files = cfg!(target_os = "macos").then(|| macos_files(|name| env::var_os(name).map(PathBuf::from)));
        // SAFETY: so is one that the user installed.
        let found = files.into_iter().flatten().find_map(|file| unsafe { ash::Entry::load_from(file) }.ok());
        found.ok_or_else(|| anyhow!("the Vulkan loader is missing ({cause}). {}", advice::LOADER))
    })
}

/// Best first: the SDK that was set up, Homebrew, a system-wide SDK, MacPorts, and the SDKs in the home folder.
fn macos_files(variable: impl Fn(&str) -> Option<PathBuf>) -> Vec<PathBuf> {
    let chosen = ["VULKAN_SDK", "HOMEBREW_PREFIX"].into_iter().filter_map(&variable);
    let usual = ["/opt/homebrew", "/usr/local", "/opt/local"].map(PathBuf::from);
    let unpacked = variable("HOME").map(|home| sdks_under(&home.join("VulkanSDK"))).unwrap_or_default();
    // An empty or relative variable would load a library from wherever the program was started.
    let prefixes = chosen.chain(usual).chain(unpacked).filter(|prefix| prefix.has_root());
    prefixes.map(|prefix| prefix.join("lib/libvulkan.1.dylib")).collect()
}

/// Newest first.
fn sdks_under(folder: &Path) -> Vec<PathBuf> {
    let mut sdks: Vec<_> = folder.read_dir().into_iter().flatten().flatten().collect();
    sdks.sort_by_key(|sdk| -> Vec<u32> {
        sdk.file_name().to_string_lossy().split('.').map_while(|number| number.parse().ok()).collect()
    });
    sdks.iter().rev().map(|sdk| sdk.path().join("macOS")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn macos_looks_in_the_chosen_sdk_then_the_usual_prefixes_then_the_newest_sdk() {
        let home = tempfile::tempdir().unwrap();
        let sdks =
            ["1.4.309.0", "1.4.99.0", "1.3.296.0"].map(|it| home.path().join("VulkanSDK").join(it).join("macOS"));
        sdks.iter().for_each(|sdk| std::fs::create_dir_all(sdk).unwrap());
        let files = macos_files(|name| match name {
            "VULKAN_SDK" => Some("/sdk".into()),
            "HOME" => Some(home.path().into()),
            _ => Some("".into()),
        });
        let prefixes = ["/sdk", "/opt/homebrew", "/usr/local", "/opt/local"].map(PathBuf::from).into_iter().chain(sdks);
        assert_eq!(files, prefixes.map(|prefix| prefix.join("lib/libvulkan.1.dylib")).collect::<Vec<_>>());
    }
}
