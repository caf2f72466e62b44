//! Strict access to the XML elements and attributes of an RFC 7940 document, with errors that give the line.

use roxmltree::Node;

use super::parse_sequence;
use crate::error::{Error, Result, bail};
use crate::name::MAX_LABEL;
use crate::profile::NAMESPACE;
use crate::text::quoted;

pub(super) fn sequence(node: Node) -> Result<Vec<char>> {
    let points = parse_sequence(required(node, "cp")?)?;
    if points.len() > MAX_LABEL {
        bail!("a sequence is longer than any label");
    }
    Ok(points)
}

/// An element's name, or nothing if it is in another namespace.
pub(super) fn name<'a>(node: Node<'a, '_>) -> &'a str {
    if node.tag_name().namespace() == Some(NAMESPACE) { node.tag_name().name() } else { "" }
}

pub(super) fn required<'a>(node: Node<'a, '_>, attribute: &str) -> Result<&'a str> {
    node.attribute(attribute)
        .ok_or_else(|| Error::new(format!("<{}> lacks the attribute {attribute}", name(node))))
}

/// Refuses an unknown attribute, so that a misspelt `not-when` is not read as no condition.
pub(super) fn allow_attributes(node: Node, allowed: &[&str]) -> Result<()> {
    let known = |name| allowed.contains(&name) || name == "comment" || name == "ref";
    match node.attributes().find(|attribute| attribute.namespace().is_none() && !known(attribute.name())) {
        Some(attribute) if matches!(attribute.name(), "disposition" | "disp") => bail!(
            "<{}> has the attribute {}, as in XML from before RFC 7940; a <var> now has type, and an <action> disp",
            name(node),
            attribute.name()
        ),
        Some(attribute) => {
            bail!("<{}> cannot have the attribute {} here", name(node), quoted(attribute.name()))
        }
        None => Ok(()),
    }
}

pub(super) fn unexpected<T>(node: Node) -> Result<T> {
    bail!("RFC 7940 has no place for <{}> here", node.tag_name().name())
}

/// Reads each child element, and gives any error that child's line.
pub(super) fn each_child<'a, 'i>(
    node: Node<'a, 'i>,
    mut read: impl FnMut(Node<'a, 'i>) -> Result<()>,
) -> Result<()> {
    // Of the elements read here, only a class may hold text.
    let text = node
        .children()
        .filter(Node::is_text)
        .find_map(|text| text.text().filter(|text| !text.trim().is_empty()));
    if let Some(text) = text.filter(|_| name(node) != "class") {
        return Err(blame(
            node,
            Error::new(format!("<{}> cannot hold the text {}", name(node), quoted(text.trim()))),
        ));
    }
    node.children()
        .filter(Node::is_element)
        .try_for_each(|child| read(child).map_err(|error| blame(child, error)))
}

pub(super) fn blame(node: Node, error: Error) -> Error {
    let before = &node.document().input_text().as_bytes()[..node.range().start];
    error.at_line(memchr::memchr_iter(b'\n', before).count() as u64 + 1)
}
