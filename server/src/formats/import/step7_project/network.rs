//! The network configuration: subnets and nodes (`S7NONFGX.tab`), and what joins them (`.lnk`).
//! Numbers are little-endian.

use super::parts::Project;
use super::{bytes_at, occurrences};
use crate::formats::import::stations::clean_name;
use crate::formats::text;
use crate::problem::{Problem, Result};
use std::collections::BTreeSet;

const SUBNET: u32 = 0x14_5102;
const NODE: u32 = 0x14_5202;
const MARKER: [u8; 4] = [0x01, 0x20, 0x11, 0x00];
const MARKER_AT: usize = 16;
const LINKS_OFFSET_AT: usize = 28;
const LINKS_IN_A_BLOCK: usize = 20;
const NAME: u32 = 0x1001;
const MAX_OBJECTS: usize = 8192;
const MAX_NAMES_IN_A_NOTE: usize = 10;

/// An attribute's number, and the bytes of its value.
#[derive(Clone, Copy)]
pub struct Attribute(pub u32, pub usize);

#[derive(Clone, Copy)]
pub struct Object<'a>(&'a [u8]);

#[derive(Clone)]
pub struct Node<'a> {
    pub name: String,
    pub object: Object<'a>,
}

pub struct Bus<'a> {
    pub name: String,
    pub object: Object<'a>,
    pub nodes: Vec<Node<'a>>,
    /// Why `nodes` cannot be trusted to be all of them.
    pub fault: Option<String>,
}

pub struct Network<'a> {
    pub project_name: Option<String>,
    pub buses: Vec<Bus<'a>>,
    /// The names of the nodes that are on no subnet.
    loose: Vec<String>,
}

fn word(bytes: &[u8], at: usize) -> Option<u32> {
    bytes_at(bytes, at).map(u32::from_le_bytes)
}

/// A string that begins with its length, and what follows it.
fn counted(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&length, rest) = bytes.split_first()?;
    rest.split_at_checked(length.into())
}

impl<'a> Object<'a> {
    fn kind(self) -> Option<u32> {
        word(self.0, 0)
    }

    fn id(self) -> Option<u32> {
        word(self.0, 4)
    }

    /// An attribute is its number twice, a label, five flags of two bytes, and the value. A value is
    /// also stored twice and may equal a number, so the label and the flags have to look right too.
    fn value(self, number: u32) -> Option<&'a [u8]> {
        let key = [number.to_le_bytes(); 2].concat();
        occurrences(self.0, &key).find_map(|at| {
            let (label, rest) = counted(&self.0[at + key.len()..])?;
            let (flags, value) = rest.split_at_checked(10)?;
            let are_flags = flags.chunks(2).all(|flag| flag[1] == 0) && flags.contains(&1);
            (are_flags && !label.contains(&0)).then_some(value)
        })
    }

    pub fn number(self, Attribute(number, width): Attribute) -> Option<u32> {
        let bytes = self.value(number)?.get(..width)?.iter().rev();
        Some(bytes.fold(0, |sum, &byte| sum << 8 | u32::from(byte)))
    }

    fn name(self) -> &'a [u8] {
        self.value(NAME).and_then(counted).unwrap_or_default().0
    }

    /// The ids of the objects of `kind` in its block of links, or `None` if the block is missing.
    fn linked(self, links: &[u8], kind: u32) -> Option<Vec<u32>> {
        let block = links.get(word(self.0, LINKS_OFFSET_AT)? as usize..)?;
        let mut ids = Vec::new();
        for link in 0..(word(block, 8)? as usize).min(LINKS_IN_A_BLOCK) {
            let at = 16 + 24 * link;
            if word(block, at + 8)? == kind {
                ids.push(word(block, at + 12)?);
            }
        }
        Some(ids)
    }
}

/// The PROFIBUS subnets and nodes.
fn objects(table: &[u8]) -> impl Iterator<Item = Object<'_>> {
    // The marker also occurs inside objects.
    let is_start = |&at: &usize| {
        word(table, at).is_some_and(|kind| kind >> 12 == SUBNET >> 12)
            || bytes_at(table, at + 8) == Some([0; 8]) && word(table, at) != Some(0)
    };
    let mut starts = occurrences(table, &MARKER)
        .filter_map(|at| at.checked_sub(MARKER_AT))
        .filter(is_start)
        .peekable();
    std::iter::from_fn(move || {
        let start = starts.next()?;
        Some(Object(
            &table[start..*starts.peek().unwrap_or(&table.len())],
        ))
    })
    .filter(|object| matches!(object.kind(), Some(SUBNET | NODE)))
}

/// All at once, since one short name says little about the code page.
fn decode<'a>(names: impl Iterator<Item = &'a [u8]>) -> Vec<Option<String>> {
    // The first line keeps a name from being taken for a file's signature.
    let mut lines = b"Names".to_vec();
    for name in names {
        lines.push(b'\n');
        lines.extend(name.iter().map(|&byte| byte.max(b' ')));
    }
    let text = text::decode(&lines).unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(&lines).0);
    text.split('\n').skip(1).map(clean_name).collect()
}

pub fn read<'a>(project: &Project<'a>) -> Result<Network<'a>> {
    let objects: Vec<Object> = objects(project.objects).take(MAX_OBJECTS + 1).collect();
    if objects.len() > MAX_OBJECTS {
        let fault = format!("A project may have at most {MAX_OBJECTS} PROFIBUS nodes.");
        return Err(Problem::malformed("", fault));
    }
    let project_name = project
        .header
        .get(4..)
        .and_then(counted)
        .unwrap_or_default();
    let names = objects.iter().map(|object| object.name());
    let mut names = decode([project_name.0].into_iter().chain(names)).into_iter();
    let project_name = names.next().flatten();
    let (subnets, nodes): (Vec<Node>, Vec<Node>) = objects
        .into_iter()
        .map(|object| Node {
            name: names.next().flatten().unwrap_or_else(|| "Unnamed".into()),
            object,
        })
        .partition(|named| named.object.kind() == Some(SUBNET));
    let mut buses: Vec<Bus> = subnets
        .into_iter()
        .map(|Node { name, object }| Bus {
            name,
            object,
            nodes: Vec::new(),
            fault: None,
        })
        .collect();
    let (mut loose, mut readable) = (Vec::new(), BTreeSet::new());
    for node in nodes {
        let subnets = node.object.linked(project.links, SUBNET);
        readable.extend(subnets.as_ref().and(node.object.id()));
        let id = subnets.and_then(|ids| ids.first().copied());
        let is_its = |bus: &&mut Bus| id.is_some() && bus.object.id() == id;
        match buses.iter_mut().find(is_its) {
            Some(bus) => bus.nodes.push(node),
            None => loose.push(node.name),
        }
    }
    // A subnet need not list all of its nodes, but those that it lists must exist.
    for bus in &mut buses {
        let listed = bus.object.linked(project.links, NODE);
        if !listed.is_some_and(|ids| ids.iter().all(|id| readable.contains(id))) {
            bus.fault = Some("its list of stations is damaged. Archive the project again".into());
        }
    }
    Ok(Network {
        project_name,
        buses,
        loose,
    })
}

impl Network<'_> {
    pub fn loose_nodes_note(&self) -> Option<String> {
        let shown = &self.loose[..self.loose.len().min(MAX_NAMES_IN_A_NOTE)];
        let more = match self.loose.len() - shown.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        (!shown.is_empty()).then(|| {
            format!(
                "Left out, since the project has them on no subnet: “{}”{more}.",
                shown.join("”, “")
            )
        })
    }
}
