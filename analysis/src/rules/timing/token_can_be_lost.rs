//! Faults that can corrupt every try to pass the token. The figures jump where that begins.

use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info(
    "token_can_be_lost",
    "the faults can lose the token",
    Timing(detect),
);

struct TokenCanBeLost {
    has_bursts: bool,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let cost = facts.chosen.system().faults.as_ref();
    let faults = facts.chosen.network().faults;
    flaws(
        faults
            .filter(|_| cost.is_some_and(|cost| cost.can_lose_token))
            .map(|faults| TokenCanBeLost {
                has_bursts: faults.burst.is_some(),
            }),
    )
}

impl Flaw for TokenCanBeLost {
    fn path(&self) -> String {
        "faults".into()
    }

    fn words(&self) -> String {
        let milder = if self.has_bursts {
            "shorter bursts"
        } else {
            "rarer errors"
        };
        format!(
            "The faults can corrupt all three tries to pass the token. Every figure therefore includes lost tokens, and may be several times as long as with {milder}."
        )
    }
}
