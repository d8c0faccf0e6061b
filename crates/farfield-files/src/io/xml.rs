//! XML with no document type, and so with no entities that could grow or reach outside the file.

use roxmltree::{Document, Node};

use super::Fault;

/// The parser recurses.
const DEEPEST: usize = 64;

pub(crate) fn parse(text: &str) -> Result<Document<'_>, Fault> {
    if depth_of(text) > DEEPEST {
        return Err(Fault::damaged(format!("its XML nests more than {DEEPEST} deep")));
    }
    Document::parse(text.trim_start()).map_err(|error| Fault::damaged(format!("bad XML: {error}")))
}

fn depth_of(text: &str) -> usize {
    let (mut rest, mut depth, mut deepest) = (text, 0usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")].into_iter().find(|it| tag.starts_with(it.0));
        if let Some((_, end)) = skipped {
            rest = tag.split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        let mut quote = None;
        let end = tag.bytes().position(|byte| {
            match quote {
                None if byte == b'"' || byte == b'\'' => quote = Some(byte),
                Some(open) if byte == open => quote = None,
                _ => {}
            }
            byte == b'>' && quote.is_none()
        });
        let (inside, after) = tag.split_at(end.unwrap_or(tag.len()));
        depth =
            if inside.starts_with('/') { depth.saturating_sub(1) } else { depth + usize::from(!inside.ends_with('/')) };
        (rest, deepest) = (after, deepest.max(depth));
    }
    deepest
}

pub(crate) fn is_named(node: Node<'_, '_>, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

pub(crate) fn children<'a, 'b>(node: Node<'a, 'b>, name: &'a str) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| is_named(*child, name))
}

/// The text of the first child called `name`.
pub(crate) fn text_of<'a>(node: Node<'a, '_>, name: &'a str) -> Option<&'a str> {
    children(node, name).next()?.text().map(str::trim)
}

pub(crate) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|it| it.name().eq_ignore_ascii_case(name)).map(|it| it.value().trim())
}
