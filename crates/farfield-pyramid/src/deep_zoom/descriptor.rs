//! The `.dzi` file: a few lines of XML.

use roxmltree::{Document, Node, ParsingOptions};

use crate::Layout;

/// The parser recurses, so this also bounds its stack.
const MOST_NODES: u32 = 1000;

/// How the tiles of a pyramid are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TileFormat {
    /// Small and lossy.
    #[default]
    Jpeg,
    /// Lossless, and keeps transparency.
    Png,
}

impl TileFormat {
    /// The usual file extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Jpeg => "jpg",
            Self::Png => "png",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Descriptor {
    pub(crate) layout: Layout,
    pub(crate) format: TileFormat,
    /// As the tiles' names spell it.
    pub(crate) extension: String,
}

impl Descriptor {
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, String> {
        let text = decode_text(bytes);
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0'));
        let options = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
        let document = Document::parse_with_options(text, options).map_err(|error| {
            format!("it is not a Deep Zoom descriptor ({error}); give the XML file that lies beside the tiles' folder")
        })?;
        let image = document.root_element();
        if !is_named(image, "Image") {
            let name = image.tag_name().name();
            return Err(format!("it holds <{name:.40}>, not <Image>; give the .dzi file of a single image"));
        }
        let size = image.children().find(|node| is_named(*node, "Size")).ok_or("<Image> lacks its <Size>")?;
        let overlap = if attribute(image, "Overlap").is_ok() { number(image, "Overlap")? } else { 0 };
        let layout = Layout::new([number(size, "Width")?, number(size, "Height")?], number(image, "TileSize")?)
            .with_overlap(overlap);
        layout.check()?;
        let extension = attribute(image, "Format")?;
        let format = match extension.to_ascii_lowercase().as_str() {
            "jpg" | "jpeg" => TileFormat::Jpeg,
            "png" => TileFormat::Png,
            _ => return Err(format!("its tiles' format is \"{extension:.40}\"; cut it again as jpg or png")),
        };
        Ok(Self { layout, format, extension: extension.to_owned() })
    }

    #[cfg(any(feature = "tiler", test))]
    pub(crate) fn to_xml(&self) -> String {
        let ([width, height], tile_size, overlap) =
            (self.layout.size(), self.layout.tile_size(), self.layout.overlap());
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<Image xmlns="http://schemas.microsoft.com/deepzoom/2008" Format="{}" Overlap="{overlap}" TileSize="{tile_size}">
  <Size Width="{width}" Height="{height}"/>
</Image>
"#,
            self.extension
        )
    }
}

/// Everything that matters is ASCII, so whatever is not UTF-16 can be read as UTF-8.
fn decode_text(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    match bytes {
        [0xff, 0xfe, ..] | [b'<', 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, b'<', ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    }
}

fn is_named(node: Node, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Result<&'a str, String> {
    let found = node.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(name));
    found.map(|found| found.value().trim()).ok_or_else(|| format!("<{}> lacks its {name}", node.tag_name().name()))
}

fn number(node: Node, name: &str) -> Result<u32, String> {
    let text = attribute(node, name)?;
    // Some tools write "1000.0".
    let whole = text.parse::<f64>().ok().filter(|value| f64::from(*value as u32) == *value);
    whole.map(|value| value as u32).ok_or_else(|| {
        format!("{name} is \"{text:.40}\"; it must be a whole number of pixels, at most {}", Layout::MAX_SIZE)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn example() -> Descriptor {
        let layout = Layout::new([300, 200], 254).with_overlap(1);
        Descriptor { layout, format: TileFormat::Jpeg, extension: "jpg".to_owned() }
    }

    #[test]
    fn reads_it_however_it_is_written() {
        let xml = example().to_xml();
        let prefixed = r#"<!-- é --><z:Image xmlns:z="urn:z" TileSize=' 254 ' Format="jpg" overlap="1">
            <z:Size Height="200.0" Width="300"></z:Size></z:Image>"#;
        let marked = format!("\u{feff}\r\n{xml}");
        let variants = [
            xml.clone().into_bytes(),
            xml.replace("2008", "2009").into_bytes(),
            prefixed.into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into_bytes(),
        ];
        for variant in variants {
            assert_eq!(Descriptor::parse(&variant), Ok(example()));
        }
    }

    #[test]
    fn refusals_name_the_cause() {
        let xml = example().to_xml();
        for (text, cause) in [
            (xml.replace("300", "262145"), "262144"),
            (xml.replace("300", "-3"), "Width"),
            (xml.replace("200\"", "NaN\""), "Height"),
            (xml.replace("254", "0"), "tiles are 0"),
            (xml.replace("254", "99999").replace("300", "99999"), "tiles are 99999"),
            (xml.replace("jpg", "../x"), "format"),
            (xml.replace("Image", "Collection"), "single image"),
            (xml.replace("<Size", "<Other"), "<Size>"),
            ("<a>".repeat(100_000), "not a Deep Zoom"),
            (String::new(), "not a Deep Zoom"),
        ] {
            let error = Descriptor::parse(text.as_bytes()).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

        #[test]
        fn a_mutated_descriptor_is_refused_or_within_the_limits(
            edits in prop::collection::vec((0..3, any::<prop::sample::Index>(), prop_oneof![any::<u8>(), b'0'..=b'9']), 1..5),
        ) {
            let mut bytes = example().to_xml().into_bytes();
            for (kind, at, byte) in edits {
                let at = at.index(bytes.len());
                match kind {
                    0 => bytes[at] = byte,
                    1 => drop(bytes.splice(at..at, [byte; 3])),
                    _ => drop(bytes.remove(at)),
                }
            }
            if let Ok(descriptor) = Descriptor::parse(&bytes) {
                prop_assert_eq!(descriptor.layout.check(), Ok(()));
                prop_assert_eq!(Descriptor::parse(descriptor.to_xml().as_bytes()), Ok(descriptor));
            }
        }
    }
}
