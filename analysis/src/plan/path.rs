//! Places in a plan, and paths to their fields, such as `masters[0].slaves[1].watchdog`.

use super::{FIELDS, Field, Key, Kind, PlanError};
use std::fmt;
use std::str::FromStr;

/// A section or a row of a plan. Rows count from 0, in the order of the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Place {
    /// The plan as a whole.
    Plan,
    /// `bus`
    Bus,
    /// `dispatcher`
    Dispatcher,
    /// `faults`
    Faults,
    /// `installed`
    Installed,
    /// `segments[_]`
    Segment(usize),
    /// `masters[_]`
    Master(usize),
    /// `masters[_].slaves[_]`
    Slave(usize, usize),
    /// `masters[_].streams[_]`
    Stream(usize, usize),
    /// `masters[_].flows[_]`
    Flow(usize, usize),
    /// `chains[_]`
    Chain(usize),
}

/// A place, or one of its fields. It prints and parses as findings, errors and edits spell it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Path {
    /// The section or row.
    pub place: Place,
    /// `None` for the place itself.
    pub key: Option<Key>,
}

impl Place {
    /// The path to one of its fields.
    pub fn field(self, key: Key) -> Path {
        debug_assert!(self.has(key), "`{self}` has no `{key}`");
        Path {
            place: self,
            key: Some(key),
        }
    }

    /// The master that it is, or belongs to.
    pub fn master(self) -> Option<Self> {
        match self {
            Self::Master(at) | Self::Slave(at, _) | Self::Stream(at, _) | Self::Flow(at, _) => {
                Some(Self::Master(at))
            }
            _ => None,
        }
    }

    /// Its part of the field table.
    pub(crate) fn fields(self) -> &'static [Field] {
        let within = |fields: &'static [Field], key: &str| {
            let field = fields.iter().find(|field| field.key == key);
            match field.map(|field| field.kind) {
                Some(Kind::Section(inner) | Kind::Rows(inner)) => inner,
                _ => &[],
            }
        };
        let text = self.to_string();
        let keys = text.split_terminator('.');
        keys.filter_map(|step| step.split('[').next())
            .fold(FIELDS, within)
    }

    fn has(self, key: Key) -> bool {
        self.fields().iter().any(|field| field.key == key.name())
    }

    /// The section or row within this one that `step` names.
    fn child(self, step: &str) -> Option<Self> {
        let (name, row) = match step.strip_suffix(']').and_then(|it| it.split_once('[')) {
            Some((name, row)) if row.bytes().all(|byte| byte.is_ascii_digit()) => {
                (name, Some(row.parse().ok()?))
            }
            _ => (step, None),
        };
        Some(match (self, name, row) {
            (Self::Plan, "bus", None) => Self::Bus,
            (Self::Plan, "dispatcher", None) => Self::Dispatcher,
            (Self::Plan, "faults", None) => Self::Faults,
            (Self::Plan, "installed", None) => Self::Installed,
            (Self::Plan, "segments", Some(row)) => Self::Segment(row),
            (Self::Plan, "masters", Some(row)) => Self::Master(row),
            (Self::Plan, "chains", Some(row)) => Self::Chain(row),
            (Self::Master(at), "slaves", Some(row)) => Self::Slave(at, row),
            (Self::Master(at), "streams", Some(row)) => Self::Stream(at, row),
            (Self::Master(at), "flows", Some(row)) => Self::Flow(at, row),
            _ => return None,
        })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plan => Ok(()),
            Self::Bus => out.write_str("bus"),
            Self::Dispatcher => out.write_str("dispatcher"),
            Self::Faults => out.write_str("faults"),
            Self::Installed => out.write_str("installed"),
            Self::Segment(row) => write!(out, "segments[{row}]"),
            Self::Master(row) => write!(out, "masters[{row}]"),
            Self::Slave(at, row) => write!(out, "masters[{at}].slaves[{row}]"),
            Self::Stream(at, row) => write!(out, "masters[{at}].streams[{row}]"),
            Self::Flow(at, row) => write!(out, "masters[{at}].flows[{row}]"),
            Self::Chain(row) => write!(out, "chains[{row}]"),
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.place, self.key) {
            (place, None) => place.fmt(out),
            (Place::Plan, Some(key)) => key.fmt(out),
            (place, Some(key)) => write!(out, "{place}.{key}"),
        }
    }
}

impl Path {
    /// What a form calls its field.
    pub(crate) fn label(self) -> Option<&'static str> {
        let (key, mut fields) = (self.key?.name(), self.place.fields().iter());
        Some(fields.find(|field| field.key == key)?.label)
    }
}

impl From<Place> for Path {
    fn from(place: Place) -> Self {
        Self { place, key: None }
    }
}

/// So that [`Edit::new`](crate::result::Edit::new) takes a path.
impl From<Path> for String {
    fn from(path: Path) -> Self {
        path.to_string()
    }
}

impl FromStr for Path {
    type Err = PlanError;

    fn from_str(text: &str) -> Result<Self, PlanError> {
        let mut path = Self::from(Place::Plan);
        for step in text.split('.').filter(|_| !text.is_empty()) {
            let place = path.place;
            let field = || {
                let mut keys = Key::ALL.iter().copied();
                let key = keys.find(|&key| key.name() == step && place.has(key))?;
                Some(place.field(key))
            };
            let next = place.child(step).map(Self::from).or_else(field);
            path = next
                .filter(|_| path.key.is_none())
                .ok_or_else(|| PlanError::new(text, "is not a place or a field of a plan"))?;
        }
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    fn all_paths(fields: &[Field], prefix: &str, paths: &mut Vec<String>) {
        for field in fields {
            let path = super::super::join(prefix, field.key);
            match field.kind {
                Kind::Section(inner) => all_paths(inner, &path, paths),
                Kind::Rows(inner) => {
                    let row = format!("{path}[{}]", paths.len());
                    all_paths(inner, &row, paths);
                    paths.push(row);
                }
                _ => {}
            }
            paths.push(path);
        }
    }

    #[test]
    fn every_field_has_a_path_and_every_key_a_field() {
        let mut texts = vec![String::new()];
        all_paths(FIELDS, "", &mut texts);
        let mut keys = BTreeSet::new();
        for text in texts {
            let path: Path = text.parse().unwrap();
            assert_eq!(path.to_string(), text);
            keys.extend(path.key);
        }
        assert_eq!(keys, Key::ALL.iter().copied().collect());
    }

    #[test]
    fn a_path_says_where_it_leads() {
        let path = "masters[0].slaves[1].watchdog".parse();
        assert_eq!(path, Ok(Place::Slave(0, 1).field(Key::Watchdog)));
    }

    #[test]
    fn what_no_plan_can_have_is_refused() {
        for text in [
            "bus.watchdog",
            "bus.",
            ".bus",
            "bus[0]",
            "name.bus",
            "masters.name",
            "masters[+1]",
            "masters[]",
            "masters[99999999999999999999999]",
            "slaves[0]",
        ] {
            assert_eq!(text.parse::<Path>().unwrap_err().path, text);
        }
    }
}
