//! The figures along the path, as SVG.

use super::{Figures, Sample};

const WIDTH: f64 = 900.0;
const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 84.0;
const PANEL_HEIGHT: f64 = 130.0;
const PANEL_PITCH: f64 = PANEL_HEIGHT + 44.0;

/// Frame time, pages and sharpness, one above the other.
pub fn chart(figures: &Figures, title: &str) -> String {
    let column = |value: fn(&Sample) -> f64| figures.samples.iter().map(value).collect::<Vec<_>>();
    let (times, pages) = (column(|sample| sample.frame_ms), column(|sample| sample.pages_rendered as f64));
    let sharpness = column(|sample| sample.sharp_share * 100.0);
    let up_to_largest = |values: &[f64], least: f64| [0.0, round_up(values.iter().copied().fold(least, f64::max))];
    let blurriest = sharpness.iter().copied().fold(99.0, f64::min);

    let bottom = TOP + 2.0 * PANEL_PITCH + PANEL_HEIGHT;
    let height = bottom + 48.0;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}""#
        ),
        r#"font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>"#.into(),
        text([LEFT, 26.0], r#"font-size="16" font-weight="bold""#, title),
        text([LEFT, 46.0], "", &format!("{}; {}", figures.device, figures.setup())),
        panel(0, "Frame time (ms)", "#1f6fb2", &times, up_to_largest(&times, 0.01)),
        panel(1, "Pages rendered", "#c8641e", &pages, up_to_largest(&pages, 2.0)),
        panel(2, "Sharp pixels (%)", "#2c8a4a", &sharpness, [100.0 - round_up(100.0 - blurriest), 100.0]),
        text([LEFT.midpoint(RIGHT), bottom + 38.0], r#"text-anchor="middle""#, "Frame"),
    ];
    let frames = figures.samples.len();
    for frame in (0..=frames).step_by((round_up(frames as f64 / 8.0) as usize).max(1)) {
        let x = LEFT + (RIGHT - LEFT) * frame as f64 / frames.max(1) as f64;
        parts.push(text([x, bottom + 18.0], r#"text-anchor="middle""#, &frame.to_string()));
    }
    parts.join("\n") + "\n</svg>\n"
}

fn panel(index: u32, name: &str, color: &str, values: &[f64], [low, high]: [f64; 2]) -> String {
    let top = TOP + f64::from(index) * PANEL_PITCH;
    let x_of = |frame: usize| LEFT + (RIGHT - LEFT) * frame as f64 / values.len() as f64;
    let y_of = |value: f64| top + PANEL_HEIGHT * (high - value) / (high - low);
    let mut parts = vec![text([LEFT, top - 10.0], r#"font-weight="bold""#, name)];
    for value in [low, low.midpoint(high), high] {
        let y = y_of(value);
        parts.push(format!(r##"<line x1="{LEFT}" x2="{RIGHT}" y1="{y:.1}" y2="{y:.1}" stroke="#ddd"/>"##));
        parts.push(text([LEFT - 8.0, y + 4.0], r#"text-anchor="end""#, &(value as f32).to_string()));
    }
    // Each frame is a level step, so even a run of one frame shows.
    let step = |(frame, &value)| format!("{0:.1},{2:.1} {1:.1},{2:.1} ", x_of(frame), x_of(frame + 1), y_of(value));
    let points: String = values.iter().enumerate().map(step).collect();
    parts.push(format!(r#"<polyline fill="none" stroke="{color}" stroke-width="1.5" points="{points}"/>"#));
    parts.join("\n")
}

fn text([x, y]: [f64; 2], attributes: &str, words: &str) -> String {
    let words: String = words.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')).collect();
    let words = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(r##"<text x="{x:.1}" y="{y:.1}" fill="#222" {attributes}>{words}</text>"##)
}

/// The next of 1, 2, 4, 6, 8, 10, 20 and so on.
fn round_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.max(1e-9).log10().floor());
    [1.0, 2.0, 4.0, 6.0, 8.0].into_iter().find(|step| step * unit >= value).unwrap_or(10.0) * unit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text_and_a_single_idle_frame_is_drawn() {
        let samples = vec![Sample { frame_ms: 3.0, cpu_ms: 0.1, gpu_ms: None, pages_rendered: 0, sharp_share: 1.0 }];
        let svg = chart(&Figures { samples, ..Default::default() }, "</text><b>&\u{1}");
        assert!(svg.contains(">&lt;/text&gt;&lt;b&gt;&amp;</text>"));
        assert_eq!(svg.matches("<polyline").count(), 3);
        assert!(!svg.contains("NaN") && !svg.contains("inf"));
    }
}
