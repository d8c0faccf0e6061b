//! `farfield devices`.

use anyhow::Result;
use ash::vk;
use farfield_host::{Adapter, Instance, Options};

use crate::args::values::{COMPRESSIONS, FILTERS, PROFILES, name_of};
use crate::output::print;

pub(super) fn run() -> Result<()> {
    let instance = Instance::new(&Options::default(), &[])?;
    let adapters = Adapter::all(&instance, None)?;
    let choice = Adapter::choose(&adapters, None);
    let list = |names: &[&str]| if names.is_empty() { "nothing".into() } else { names.join(", ") };
    for (number, adapter) in adapters.iter().enumerate() {
        let mark = if choice.as_ref().is_ok_and(|&chosen| chosen == number) { " (default)" } else { "" };
        let version = adapter.properties.api_version;
        let [major, minor, patch] =
            [vk::api_version_major, vk::api_version_minor, vk::api_version_patch].map(|part| part(version));
        print(&format!("{number}: {}{mark}", adapter.name))?;
        print(&format!("   {}, Vulkan {major}.{minor}.{patch}, {}", adapter.kind, adapter.driver))?;
        print(&format!("   Required, but lacking: {}", list(&adapter.lacks)))?;
        print(&format!("   Optional, but lacking: {}", list(adapter.support.missing_optional())))?;
        if adapter.lacks.is_empty() {
            let settings = adapter.support.settings();
            let (filter, compression) =
                (name_of(FILTERS, settings.filter()), name_of(COMPRESSIONS, settings.compression()));
            let profile = name_of(PROFILES, adapter.support.profile());
            let msaa = adapter.default_samples(adapter.support.profile());
            print(&format!(
                "   Defaults: --profile {profile} --filter {filter} --compression {compression} --msaa {msaa}"
            ))?;
        }
    }
    choice.map(drop)
}
