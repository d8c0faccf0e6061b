//! The figures in words.

use super::{Figures, Spread};

/// A table for a terminal.
pub fn table(figures: &Figures) -> String {
    let row = |name: &str, value: String| format!("{name:<26}{value}");
    let spread = |name, Spread { mean, p50, p99, max }| row(name, format!("{mean:9.3}{p50:9.3}{p99:9.3}{max:9.3}"));
    let count = |name, value: u64| row(name, format!("{value:9}"));
    let megabytes = |name, bytes: u64| row(name, format!("{:9.1} MB", bytes as f64 / 1e6));
    let sharp = figures.sharp_share;
    let [mean, min, last] = [sharp.mean, sharp.min, sharp.last].map(|share| share * 100.0);

    let mut lines = vec![
        figures.device.clone(),
        format!("{} frames at {}", figures.frames, figures.setup()),
        String::new(),
        row("Milliseconds", format!("{:>9}{:>9}{:>9}{:>9}", "mean", "p50", "p99", "max")),
        spread("  Whole frame", figures.frame_ms),
        spread("  Library, on the CPU", figures.cpu_ms),
    ];
    lines.extend(figures.all_threads_cpu_ms.map(|mean| row("  With its workers", format!("{mean:9.3}"))));
    lines.extend(figures.gpu_ms.map(|gpu_ms| spread("  On the GPU", gpu_ms)));
    lines.extend(figures.pass_ms.iter().map(|(name, mean)| row(&format!("  Pass: {name}"), format!("{mean:9.3}"))));
    lines.extend([
        String::new(),
        count("Pages rendered", figures.pages_rendered)
            + &format!(" ({:.2} a frame)", figures.pages_rendered as f64 / figures.frames.max(1) as f64),
        count("Pages evicted", figures.pages_evicted),
        count("Pages resident", figures.pages_resident.into()),
        count("SubTexture resizes", figures.subtexture_resizes),
        count("Request overflows", figures.request_overflows),
        count("Level bias", figures.level_bias.into()),
        count("Most triangles", figures.triangles),
        count("Most plants", figures.plants.into()),
        row("Sharp pixels", format!("{mean:9.2}% (least {min:.2}%, last {last:.2}%)")),
        row("Frames to 99% sharp", format!("{:>9}", figures.frames_to_sharp.map_or("never".into(), |n| n.to_string()))),
        megabytes("Texturing memory", figures.texturing_bytes),
        megabytes("All GPU memory", figures.gpu_bytes),
    ]);
    lines.join("\n")
}
