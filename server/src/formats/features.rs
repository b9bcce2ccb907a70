//! Which optional features a plan uses, so that forms and spreadsheets can leave out the fields of the others.

use serde_json::Value;
use tokenplan_analysis::plan::{Feature, Field};

/// A feature as a form offers it.
pub struct Offer {
    pub feature: Feature,
    pub key: &'static str,
    pub label: &'static str,
    /// Where its fields are.
    pub places: &'static str,
}

pub const OFFERS: [Offer; 4] = [
    Offer {
        feature: Feature::Pa,
        key: "pa",
        label: "PROFIBUS PA",
        places: "the slaves and the segments",
    },
    Offer {
        feature: Feature::ConstantCycle,
        key: "constant_cycle",
        label: "Constant cycle",
        places: "the bus and the slaves",
    },
    Offer {
        feature: Feature::Chains,
        key: "chains",
        label: "Reaction chains",
        places: "the table of chains, below the masters",
    },
    Offer {
        feature: Feature::Safety,
        key: "safety",
        label: "PROFIsafe",
        places: "the slaves",
    },
];

/// A set of features.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Features(Vec<Feature>);

impl Features {
    fn such_that(is_in: impl Fn(&Offer) -> bool) -> Self {
        let offers = OFFERS.iter().filter(|offer| is_in(offer));
        Self(offers.map(|offer| offer.feature).collect())
    }

    /// The plan need not be valid.
    pub fn used_by(plan: &Value) -> Self {
        Self::such_that(|offer| offer.feature.is_used_by(plan))
    }

    /// The reverse of [`Self::keys`].
    pub fn named(keys: &str) -> Self {
        Self::such_that(|offer| keys.split(' ').any(|key| key == offer.key))
    }

    pub fn keys(&self) -> String {
        let offers = OFFERS.iter().filter(|offer| self.has(offer));
        offers.map(|offer| offer.key).collect::<Vec<_>>().join(" ")
    }

    pub fn has(&self, offer: &Offer) -> bool {
        self.0.contains(&offer.feature)
    }

    pub fn with(&self, others: &Self) -> Self {
        Self::such_that(|offer| self.has(offer) || others.has(offer))
    }

    pub fn toggled(&self, toggled: &Offer) -> Self {
        Self::such_that(|offer| self.has(offer) != (offer.feature == toggled.feature))
    }

    pub fn shows(&self, field: &Field) -> bool {
        field
            .feature
            .is_none_or(|feature| self.0.contains(&feature))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;
    use tokenplan_analysis::plan::{FIELDS, Kind};

    #[test]
    fn every_field_can_be_switched_on() {
        fn check(fields: &[Field], all: &Features) {
            for field in fields {
                assert!(all.shows(field), "{}", field.key);
                if let Kind::Rows(inner) | Kind::Section(inner) = field.kind {
                    check(inner, all);
                }
            }
        }
        check(FIELDS, &Features::such_that(|_| true));
    }

    #[test]
    fn a_feature_is_used_once_the_plan_states_something_of_it() {
        let slave = |slave: Value| json!({"masters": [{"slaves": [{}, slave]}]});
        for (plan, keys) in [
            (json!({"bus": {"baud": 1_500_000}, "chains": []}), ""),
            (json!({"bus": {"baud": 31_250}}), "pa"),
            (json!({"segments": [{"medium": "mbp"}]}), "pa"),
            (json!({"chains": [{"name": "Stop"}]}), "chains"),
            (slave(json!({"f_watchdog": "soon"})), "safety"),
            (slave(json!({"isochronous": false})), "constant_cycle"),
        ] {
            assert_eq!(Features::used_by(&plan).keys(), keys, "{plan}");
        }
    }
}
