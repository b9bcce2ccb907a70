//! TIA Portal's CAx export (.aml).

use super::stations::{Station, clean_name, master_with};
use super::{GsdName, Subnet};
use crate::problem::{Problem, Result};
use roxmltree::{Document, Node, NodeId, ParsingOptions};
use serde_json::json;
use std::collections::{BTreeMap, HashMap};

const MAX_DEPTH: usize = 64;
const MAX_NODES: u32 = 2_000_000;
/// PROFIBUS nodes in a whole project.
const MAX_STATIONS: usize = 2_000;

pub const GSDML: &str =
    "This is a GSDML file, which describes a PROFINET device. PROFIBUS devices have GSD files.";

fn has_role(element: Node, role: &str) -> bool {
    let roles = element.children().filter_map(|child| {
        child
            .attribute("RefRoleClassPath")
            .or(child.attribute("RefBaseRoleClassPath"))
    });
    roles
        .into_iter()
        .any(|path| path.rsplit('/').next() == Some(role))
}

fn child<'a>(element: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    element
        .children()
        .find(|child| child.has_tag_name("Attribute") && child.attribute("Name") == Some(name))
}

fn value<'a>(element: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    child(element, name)?
        .children()
        .find(|child| child.has_tag_name("Value"))?
        .text()
        .map(str::trim)
}

fn name<'a>(element: Node<'a, 'a>) -> &'a str {
    element.attribute("Name").unwrap_or_default()
}

fn fault(element: Node, cause: &str) -> Problem {
    let line = element.document().text_pos_at(element.range().start).row;
    Problem::invalid(
        "",
        format!(
            "Line {line}: “{}” {cause}.",
            clean_name(element.attribute("Name").unwrap_or_default()).unwrap_or_default()
        ),
    )
}

/// What a project's elements are, found in one pass.
#[derive(Default)]
struct Index<'a> {
    /// Both ways.
    links: HashMap<NodeId, Vec<Node<'a, 'a>>>,
    subnets: Vec<Node<'a, 'a>>,
    roles: HashMap<NodeId, &'static str>,
}

impl<'a> Index<'a> {
    fn of(document: &'a Document<'a>) -> Result<Self> {
        let (mut index, mut by_id) = (Self::default(), HashMap::new());
        for element in document.descendants().filter(Node::is_element) {
            if element.ancestors().nth(MAX_DEPTH).is_some() {
                return Err(Problem::malformed(
                    "",
                    format!("The XML is nested deeper than {MAX_DEPTH} levels."),
                ));
            }
            if element.has_tag_name("InternalElement") {
                by_id.extend(element.attribute("ID").map(|id| (id, element)));
                let role = ["Subnet", "Node", "IoSystem", "Device"]
                    .into_iter()
                    .find(|role| has_role(element, role));
                index.roles.extend(role.map(|role| (element.id(), role)));
                let is_profibus = role == Some("Subnet")
                    && value(element, "Type")
                        .is_some_and(|kind| kind.eq_ignore_ascii_case("profibus"));
                index.subnets.extend(is_profibus.then_some(element));
            } else if element.has_tag_name("ExternalInterface") {
                by_id.extend(element.attribute("ID").zip(element.parent()));
            }
        }
        for link in document
            .descendants()
            .filter(|element| element.has_tag_name("InternalLink"))
        {
            let side = |side: &str| {
                by_id
                    .get(
                        link.attribute(side)?
                            .split(':')
                            .next()?
                            .trim_matches(['[', ']']),
                    )
                    .copied()
            };
            if let Some((a, b)) = side("RefPartnerSideA").zip(side("RefPartnerSideB")) {
                index.links.entry(a.id()).or_default().push(b);
                index.links.entry(b.id()).or_default().push(a);
            }
        }
        Ok(index)
    }

    fn is(&self, element: Node, role: &str) -> bool {
        self.roles.get(&element.id()) == Some(&role)
    }

    fn linked(&self, element: Node, role: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
        self.links
            .get(&element.id())
            .into_iter()
            .flatten()
            .copied()
            .filter(move |&other| self.is(other, role))
    }
}

/// A device's inputs and outputs in bytes. Lengths are in bits, and each module fills whole bytes.
fn sizes(device: Node) -> Result<[u64; 2]> {
    let mut bytes = [0; 2];
    let lists = device.descendants().filter(|element| {
        element.has_tag_name("Attribute") && element.attribute("Name") == Some("Address")
    });
    for range in lists.flat_map(|list| list.children()) {
        if let Some(direction) = ["Input", "Output"]
            .iter()
            .position(|&kind| value(range, "IoType") == Some(kind))
        {
            let bits = value(range, "Length").and_then(|bits| bits.parse::<u32>().ok());
            bytes[direction] += u64::from(
                bits.ok_or_else(|| fault(range, "is an address range without a length"))?
                    .div_ceil(8),
            );
        }
    }
    Ok(bytes)
}

pub fn read(text: &str) -> Result<Vec<Subnet>> {
    let options = ParsingOptions {
        nodes_limit: MAX_NODES,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text, options)
        .map_err(|error| Problem::malformed("", format!("This is not valid XML: {error}.")))?;
    match document.root_element().tag_name().name() {
        "CAEXFile" => {}
        "ISO15745Profile" => return Err(Problem::malformed("", GSDML)),
        _ => {
            return Err(Problem::malformed(
                "",
                "This is XML, but not an AutomationML export of TIA Portal.",
            ));
        }
    }
    let index = Index::of(&document)?;
    if index
        .subnets
        .iter()
        .map(|&subnet| 1 + index.linked(subnet, "Node").count())
        .sum::<usize>()
        > MAX_STATIONS
    {
        return Err(Problem::malformed(
            "",
            format!("This project has over {MAX_STATIONS} PROFIBUS stations."),
        ));
    }
    let mut known_sizes = HashMap::new();
    let subnets: Vec<Option<Subnet>> = index
        .subnets
        .iter()
        .map(|&element| subnet(&index, element, &mut known_sizes))
        .collect::<Result<_>>()?;
    let subnets: Vec<Subnet> = subnets.into_iter().flatten().collect();
    if subnets.is_empty() {
        return Err(Problem::invalid(
            "",
            "This project has no PROFIBUS subnet with a master. It may use PROFINET only.",
        ));
    }
    Ok(subnets)
}

fn subnet<'a>(
    index: &Index<'a>,
    element: Node<'a, 'a>,
    known_sizes: &mut HashMap<NodeId, [u64; 2]>,
) -> Result<Option<Subnet>> {
    let mut notes = vec![
        "A CAx export has no bus parameters, watchdogs or deadlines. The plan uses the DP defaults; add the rest."
            .to_owned(),
    ];
    let mut masters: Vec<(Node, u64, &str, Vec<Station>)> = Vec::new();
    let mut others = Vec::new();
    let mut gsd_names = BTreeMap::new();
    for node in index.linked(element, "Node") {
        let address = value(node, "NetworkAddress")
            .and_then(|address| address.parse().ok())
            .ok_or_else(|| fault(node, "has no PROFIBUS address"))?;
        let interface = node.parent().unwrap_or(node);
        let device = node
            .ancestors()
            .find(|&ancestor| index.is(ancestor, "Device"))
            .unwrap_or(interface);
        match interface
            .children()
            .find(|&child| index.is(child, "IoSystem"))
        {
            Some(system) => masters.push((system, address, name(device), Vec::new())),
            None => others.push((interface, device, address)),
        }
    }
    for (interface, device, address) in others {
        // The head module carries the name that the user gave.
        let label = name(
            interface
                .parent()
                .filter(|&head| head.ancestors().skip(1).any(|above| above == device))
                .unwrap_or(device),
        );
        let system = index.linked(interface, "IoSystem").next();
        let is_only_master = masters.len() == 1 && system.is_none();
        let Some((.., slaves)) = masters
            .iter_mut()
            .find(|(own, ..)| Some(*own) == system || is_only_master)
        else {
            notes.push(format!("“{label}” at address {address} belongs to no master system and was left out. If it is an active station, add it as a master with `kind: panel`."));
            continue;
        };
        notes.extend(is_only_master.then(|| format!("“{label}” at address {address} is not assigned to a master. It was taken to be a slave; if it is a panel, make it a master with `kind: panel`.")));
        let [input_bytes, output_bytes] = match known_sizes.get(&device.id()) {
            Some(&bytes) => bytes,
            None => *known_sizes.entry(device.id()).or_insert(sizes(device)?),
        };
        let identifier = value(device, "TypeIdentifier").unwrap_or_default();
        let kind = identifier
            .strip_prefix("GSD:")
            .map_or(identifier, |file| file.split('/').next().unwrap_or(file));
        if identifier.starts_with("GSD:") {
            gsd_names.insert(address, GsdName::new(kind, None));
        }
        slaves.push(Station {
            address,
            name: label.into(),
            device: kind.into(),
            input_bytes,
            output_bytes,
            ..Station::default()
        });
    }
    let masters: Vec<_> = masters
        .into_iter()
        .map(|(_, address, name, slaves)| master_with(address, name, slaves))
        .collect();
    let title = clean_name(&format!(
        "{}, {}",
        element.parent().map(name).unwrap_or_default(),
        name(element)
    ));
    let plan = json!({"format": 1, "name": title, "bus": {}, "masters": masters});
    Ok((!masters.is_empty()).then(|| Subnet {
        name: name(element).into(),
        plan,
        notes,
        gsd_names,
        ..Subnet::default()
    }))
}
