//! A STEP 7 V5 project. Its format is undocumented, so a bus is taken only where the network
//! configuration and the compiled system data agree.

mod bus;
mod network;
mod parts;
mod system_data;

pub use parts::{MAX_ARCHIVE_BYTES, condense_archive, condense_folder};

use super::Subnet;
use super::stations::clean_name;
use crate::problem::{Problem, Result};
use std::io::Cursor;

const MAX_BUSES: usize = 128;

/// `None` if the zip file is something else, such as a workbook.
pub fn read(zip: &[u8]) -> Result<Option<Vec<Subnet>>> {
    let Some(parts) = parts::of_archive(Cursor::new(zip))? else {
        return Ok(None);
    };
    let mut subnets: Vec<Subnet> = Vec::new();
    let (mut notes, mut projects_with_buses) = (Vec::new(), 0);
    for project in parts::projects(&parts)? {
        let network = network::read(&project)?;
        if subnets.len() + network.buses.len() > MAX_BUSES {
            return Err(Problem::malformed(
                "",
                format!("A project may have at most {MAX_BUSES} PROFIBUS subnets."),
            ));
        }
        projects_with_buses += usize::from(!network.buses.is_empty());
        notes.extend(network.loose_nodes_note());
        for bus in &network.buses {
            if bus.nodes.is_empty() && bus.fault.is_none() {
                notes.push(format!("The subnet “{}” has no stations.", bus.name));
                continue;
            }
            let title = match &network.project_name {
                Some(project) => clean_name(&format!("{project}, {}", bus.name)),
                None => Some(bus.name.clone()),
            };
            let subnet = bus::subnet(bus, title, &project.blocks).unwrap_or_else(|cause| Subnet {
                name: bus.name.clone(),
                refusal: Some(cause),
                ..Subnet::default()
            });
            add(&mut subnets, subnet);
        }
    }
    if subnets.is_empty() {
        return Err(Problem::invalid(
            "",
            "This STEP 7 project has no PROFIBUS subnet with stations. It may use PROFINET or MPI only.",
        ));
    }
    if projects_with_buses > 1 {
        notes.push("There are several projects, and each was read by itself. If a subnet spans them, add the stations of the others.".into());
    }
    for subnet in &mut subnets {
        subnet.notes.extend(notes.iter().cloned());
    }
    Ok(Some(subnets))
}

/// A copy of a bus is one bus. Another bus of the same name gets a number, so that it can be chosen.
fn add(subnets: &mut Vec<Subnet>, mut subnet: Subnet) {
    let name = subnet.name.clone();
    let mut number = 1;
    while let Some(namesake) = subnets.iter().find(|known| known.name == subnet.name) {
        if namesake.plan == subnet.plan && namesake.refusal == subnet.refusal {
            return;
        }
        number += 1;
        subnet.name = format!("{name} #{number}");
    }
    subnets.push(subnet);
}

fn bytes_at<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

/// Every offset at which `pattern` begins.
fn occurrences<'a>(bytes: &'a [u8], pattern: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    (0..bytes.len()).filter(move |&at| bytes[at] == pattern[0] && bytes[at..].starts_with(pattern))
}
