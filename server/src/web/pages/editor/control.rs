//! One input, and the groups that the inputs outside tables form.

use super::choices::{self, Choice};
use super::noise::Noise;
use tokenplan_analysis::plan::{Field, Kind};

/// How many values the summary of a folded group names, and which come first.
const SUMMARY_VALUES: usize = 3;
const SUMMARY_LEADS: [&str; 3] = ["slot_time", "max_retries", "hsa"];

pub struct Control {
    pub path: String,
    pub field: &'static Field,
    pub value: String,
    pub placeholder: String,
    pub error: Option<String>,
    pub has_focus: bool,
    /// Whether the last button, such as a cure, changed it.
    pub is_changed: bool,
    /// Whether the analysis found an error in its value.
    pub is_at_fault: bool,
}

/// Whether the form folds the field away. It differs from the field table where a plain DP line does.
pub fn is_folded(field: &Field) -> bool {
    match field.key {
        "profile" | "low_per_visit" => true,
        // Most files lack it, and it weighs on every bound.
        "diagnosis_bytes" => false,
        _ => field.advanced,
    }
}

/// The class that sets the width of the field's input.
pub fn size(field: &Field) -> &'static str {
    match field.kind {
        Kind::Text | Kind::List(_) => "text",
        Kind::Choice(_) | Kind::Flag => "choice",
        Kind::Integer(_, ..=65_535) | Kind::Decimal(..) if field.feature.is_some() => "small",
        Kind::Integer(_, ..=1000) => "small",
        _ => "figure",
    }
}

impl Control {
    pub fn choices(&self) -> Option<Vec<Choice>> {
        choices::of(self.field, &self.value)
    }

    pub fn class(&self) -> &'static str {
        size(self.field)
    }

    pub fn is_folded(&self) -> bool {
        is_folded(self.field)
    }

    /// The field table words the baud rate for those who type it.
    pub fn label(&self) -> &'static str {
        match self.field.key {
            "baud" => "Baud rate",
            _ => self.field.label,
        }
    }

    pub fn help(&self) -> &'static str {
        match self.field.key {
            "baud" => "The rate that all stations run at.",
            _ => self.field.help,
        }
    }

    /// Whether it must be in sight, even if it is usually folded away.
    pub fn wants_attention(&self) -> bool {
        self.error.is_some() || self.is_at_fault || self.has_focus || self.is_changed
    }
}

/// The plain fields of one object.
pub struct Group {
    pub path: String,
    pub title: String,
    pub help: &'static str,
    pub usual: Vec<Control>,
    pub advanced: Vec<Control>,
    pub error: Option<String>,
}

impl Group {
    pub fn advanced_title(&self) -> &'static str {
        match self.path.as_str() {
            "bus" => "Bus parameters",
            _ => "Advanced",
        }
    }

    pub fn shows_advanced(&self) -> bool {
        self.advanced.iter().any(Control::wants_attention)
    }

    /// For a section that folds as a whole. What an import installed is not for editing, so it stays folded,
    /// and so does `noise` that has its own switch.
    pub fn is_open(&self, noise: &Noise) -> bool {
        let is_settled =
            self.path == "installed" || self.path == "faults" && *noise != Noise::Stated;
        let stands_out = |control: &Control| {
            control.wants_attention() || !control.value.is_empty() && !is_settled
        };
        self.error.is_some() || self.usual.iter().chain(&self.advanced).any(stands_out)
    }
}

/// The values that are set among folded `controls`, in a line.
pub fn summary(controls: &[Control]) -> String {
    let mut set: Vec<&Control> = controls.iter().filter(|it| !it.value.is_empty()).collect();
    set.sort_by_key(|control| !SUMMARY_LEADS.contains(&control.field.key));
    let stated = |control: &&Control| {
        let value = choices::words(control.field.key, &control.value);
        format!("{}: {value}", control.label())
    };
    let mut parts: Vec<String> = set.iter().take(SUMMARY_VALUES).map(stated).collect();
    if set.len() > SUMMARY_VALUES {
        parts.push(format!("{} more", set.len() - SUMMARY_VALUES));
    }
    parts.join(" · ")
}
