//! The elements of a SteerSuite file, with errors that name their line.

use std::cell::RefCell;
use std::collections::HashSet;

use glam::DVec2;
use indexmap::IndexMap;
use roxmltree::{Document, Node, NodeId};

use crate::error::{Error, Result};
use crate::import::{CUT_SHORT, at_line, plan, quoted};
use crate::limits;

/// The text without its declaration, which some files have after a comment. Lines keep their
/// numbers.
pub fn undeclared(text: &str) -> String {
    let declaration =
        text.find("<?xml ").and_then(|start| Some(start..start + text[start..].find("?>")? + 2));
    let mut text = text.to_owned();
    if let Some(span) = declaration {
        let breaks = text[span.clone()].replace(|it| it != '\n', "");
        text.replace_range(span, &breaks);
    }
    text
}

pub fn parse(text: &str) -> Result<Document<'_>> {
    check_depth(text)?;
    Document::parse(text).map_err(|error| match error {
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            at_line(text.lines().count(), "ends too early").help(CUT_SHORT)
        }
        _ => at_line(error.pos().row as usize, format!("is not valid XML: {error}")),
    })
}

/// Refuses deep nesting, on which the recursive parser would overflow the stack.
fn check_depth(text: &str) -> Result<()> {
    let (mut depth, mut rest) = (0usize, text);
    while let Some((_, tag)) = rest.split_once('<') {
        let end = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => "-->",
            [b'!', b'[', ..] => "]]>",
            [b'?', ..] => "?>",
            _ => ">",
        };
        let Some((inside, after)) = tag.split_once(end) else { break };
        // An odd number of quotes means that this `>` is in a value, and the tag goes on.
        let is_whole = ['"', '\''].iter().all(|quote| inside.matches(*quote).count() % 2 == 0);
        match inside.as_bytes() {
            [b'/', ..] => depth = depth.saturating_sub(1),
            [b'!' | b'?', ..] => {}
            [.., b'/'] if is_whole => {}
            _ => depth += 1,
        }
        if depth > limits::NESTING {
            let line = text[..text.len() - tag.len()].lines().count();
            return Err(at_line(
                line,
                format!("elements are nested more than {} deep", limits::NESTING),
            ));
        }
        rest = after;
    }
    Ok(())
}

/// Elements that do not bear on anyone's movement. Heights are among them.
const HARMLESS: &str = "version description passingCriteria suggestedCameraView color y ymin ymax height obstacleHeight";

/// The elements that the reader has asked for.
pub type Visited = RefCell<HashSet<NodeId>>;

#[derive(Clone, Copy)]
pub struct Element<'a> {
    node: Node<'a, 'a>,
    visited: &'a Visited,
    /// Meters per unit.
    scale: f64,
}

impl<'a> Element<'a> {
    pub fn root(document: &'a Document, scale: f64, visited: &'a Visited) -> Self {
        Self { node: document.root_element(), visited, scale }
    }

    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn is(self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name)
    }

    pub fn mistake(self, cause: impl std::fmt::Display) -> Error {
        at_line(self.node.document().text_pos_at(self.node.range().start).row as usize, cause)
    }

    fn unvisited_children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    fn visit(&self) {
        self.visited.borrow_mut().insert(self.node.id());
    }

    /// All child elements. They count as read, so the caller has to use or refuse each.
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.unvisited_children().inspect(Self::visit)
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.unvisited_children().filter(move |it| it.is(name)).inspect(Self::visit)
    }

    pub fn find(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    /// Counts the elements and attributes within it that nobody has asked for.
    pub fn count_unused(self, counts: &mut IndexMap<String, usize>) {
        let mut count =
            |name: &str| *counts.entry(format!("{}/{name}", self.name())).or_default() += 1;
        self.node
            .attributes()
            .filter(|it| it.namespace().is_none())
            .for_each(|it| count(it.name()));
        let (visited, unused): (Vec<_>, Vec<_>) = (self.unvisited_children())
            .filter(|it| !HARMLESS.split(' ').any(|name| it.is(name)))
            .partition(|it| self.visited.borrow().contains(&it.node.id()));
        unused.iter().for_each(|it| count(it.name()));
        visited.iter().for_each(|it| it.count_unused(counts));
    }

    /// Whether it holds `<random>true</random>`.
    pub fn is_random(self) -> bool {
        self.find("random")
            .is_some_and(|it| !["false", "0"].contains(&it.text().to_lowercase().as_str()))
    }

    pub fn child(self, name: &str) -> Result<Self> {
        self.find(name).ok_or_else(|| self.mistake(format!("<{}> has no <{name}>", self.name())))
    }

    pub fn text(self) -> String {
        let pieces = self.node.children().filter(Node::is_text).filter_map(|it| it.text());
        String::from_iter(pieces).trim().to_owned()
    }

    pub fn number(self, name: &str) -> Result<f64> {
        let (child, text) = self.child(name).map(|it| (it, it.text()))?;
        // Some files have the suffix of a C float.
        let number = text.trim_end_matches('f').parse().ok().filter(|it: &f64| it.is_finite());
        number.ok_or_else(|| {
            child.mistake(format!("<{name}> is {}, which is not a number", quoted(&text)))
        })
    }

    pub fn length(self, name: &str) -> Result<f64> {
        Ok(self.number(name)? * self.scale)
    }

    pub fn count(self, name: &str, most: u32) -> Result<u32> {
        match self.number(name)? {
            count if (0.0..=most.into()).contains(&count) && count.fract() == 0.0 => {
                Ok(count as u32)
            }
            count => Err(self
                .child(name)?
                .mistake(format!("<{name}> must be a whole number up to {most}, but is {count}"))),
        }
    }

    fn pair(self, x: &str, z: &str) -> Result<DVec2> {
        let point = DVec2::new(self.length(x)?, self.length(z)?);
        plan::check_point(point)
            .map(|()| point)
            .map_err(|error| self.mistake(error.cause_and_help().0))
    }

    /// Its x and z, since y is the height.
    pub fn point(self) -> Result<DVec2> {
        self.pair("x", "z")
    }

    /// The same, or `None` if it is to be drawn at random.
    pub fn point_or_random(self) -> Result<Option<DVec2>> {
        if !self.is_random() {
            return self.point().map(Some);
        }
        // The point that a random one replaces is of no account.
        let _ = (self.find("x"), self.find("z"));
        Ok(None)
    }

    /// Its lower and its upper corner.
    pub fn bounds(self) -> Result<[DVec2; 2]> {
        let (one, other) = (self.pair("xmin", "zmin")?, self.pair("xmax", "zmax")?);
        Ok([one.min(other), one.max(other)])
    }
}
