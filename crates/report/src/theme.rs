//! Alloy's `.thm` files. Rust only reads one into a tree; `assets/viewer/look.js` gives it its meaning.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use crate::engine::{self, DrawError};
use crate::xml::elements::{self, Element};
use crate::{Instance, ReadError};

/// How to draw a model's instances. It is cheap to clone, and serialises as the tree that the viewer takes.
#[derive(Clone)]
pub struct Theme(Arc<Parsed>);

struct Parsed {
    text: String,
    tree: Node,
    json: String,
}

/// Holds what is not understood too, so that an edited theme loses nothing.
#[derive(Serialize)]
struct Node {
    tag: String,
    attributes: IndexMap<String, String>,
    children: Vec<Node>,
}

impl From<Element> for Node {
    fn from(Element { tag, attributes, children, .. }: Element) -> Self {
        Self {
            tag,
            attributes: attributes.into_iter().collect(),
            children: children.into_iter().map(Self::from).collect(),
        }
    }
}

impl Theme {
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        let (mut comments, mut roots): (Vec<_>, Vec<_>) =
            elements::parse_with_comments(text)?.into_iter().partition(|root| root.tag == elements::COMMENT);
        if let Some(second) = roots.get(1) {
            return Err(ReadError::at(text, second.offset, "a theme has one element at the top, and this is a second"));
        }
        let mut root = roots.pop().ok_or_else(|| ReadError::at(text, 0, "a theme is XML, and this has no element"))?;
        if root.all("view").next().is_none() {
            return Err(ReadError::at(
                text,
                root.offset,
                format!("this `<{}>` holds no `<view>`, so it is not a theme", root.tag),
            ));
        }
        comments.append(&mut root.children);
        let tree = Node::from(Element { children: comments, ..root });
        let json = serde_json::to_string(&tree).expect("the keys are strings");
        Ok(Self(Arc::new(Parsed { text: text.to_owned(), tree, json })))
    }

    /// What it was read from.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The entries that name nothing in an instance, in words: `signature Node`, `relation next: Node -> Node`.
    pub fn unused_entries(&self, instance: &Instance) -> Result<Vec<String>, DrawError> {
        engine::parsed(&engine::call("unusedEntries", instance, Some(self), "", None)?)
    }

    pub(crate) fn json(&self) -> &str {
        &self.0.json
    }
}

impl Serialize for Theme {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.tree.serialize(serializer)
    }
}

impl PartialEq for Theme {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl fmt::Debug for Theme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Theme").finish_non_exhaustive()
    }
}
