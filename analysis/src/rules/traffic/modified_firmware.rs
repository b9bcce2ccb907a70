//! A profile that stock masters cannot run.

use crate::model::Profile;
use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws, words};

pub const RULE: Rule = Rule::info("modified_firmware", "modified firmware", Timing(detect));

struct ModifiedFirmware(Profile);

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let profile = facts.chosen.profile();
    flaws(
        profile
            .needs_modified_firmware()
            .then_some(ModifiedFirmware(profile)),
    )
}

impl Flaw for ModifiedFirmware {
    fn path(&self) -> String {
        "profile".into()
    }

    fn words(&self) -> String {
        format!(
            "Stock masters cannot run the {}: it needs modified firmware.",
            words::profile(self.0)
        )
    }
}
