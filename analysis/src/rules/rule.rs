//! What a rule is: the name of a kind of finding, how it is detected, and what it does to the verdict.

use super::{Cure, Facts, Trial};
use crate::model::Network;
use crate::plan::Change;
use crate::result::{Finding, Outcome, Severity, Subject};

/// One kind of finding. Two rules share a code where the engineer should see them as one kind.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    code: &'static str,
    title: &'static str,
    severities: &'static [Severity],
    detector: Detector,
    pub(super) search: Search,
    pub(super) bearing: Option<Bearing>,
    /// Whether no cure may bring it, or two cures would undo each other. That goes for every error too.
    pub(super) binds_cures: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Detector {
    /// From the plan alone, which is quick.
    Design(for<'a> fn(&'a Network) -> Flaws<'a>),
    /// From the bounds of the chosen profile.
    Timing(for<'a> fn(&'a Facts<'a>) -> Flaws<'a>),
}

/// Which findings of a rule get [`Flaw::search_cure`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Search {
    None,
    ForEach,
    /// One change mends them all, so it goes with the first.
    ForAll,
    /// The first gets a remark that takes further analyses, and no change.
    Remark,
}

/// What a finding does to one check of the verdict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bearing {
    pub subject: Subject,
    pub outcome: Outcome,
    /// A sentence. An error has none, since its finding stands beside the verdict.
    pub reason: Option<&'static str>,
    /// The one place in the plan at which the finding has that bearing, if it has it only there.
    pub only_at: Option<&'static str>,
}

/// One thing that is wrong, as data.
pub(super) trait Flaw {
    /// Its place in the plan.
    fn path(&self) -> String;

    /// What is wrong, with any advice that takes no search.
    fn words(&self) -> String;

    /// For a rule that has several severities.
    fn severity(&self) -> Option<Severity> {
        None
    }

    /// The changes that `words` advises, where they need no trial.
    fn changes(&self) -> Vec<Change> {
        Vec::new()
    }

    /// Advice that takes further analyses. The rule's [`Search`] says when it is asked for.
    fn search_cure(&self, _trial: &Trial) -> Option<Cure> {
        None
    }
}

pub(super) type Flaws<'a> = Vec<Box<dyn Flaw + 'a>>;

pub(super) fn flaws<'a>(found: impl IntoIterator<Item = impl Flaw + 'a>) -> Flaws<'a> {
    let boxed = |flaw| Box::new(flaw) as Box<dyn Flaw>;
    found.into_iter().map(boxed).collect()
}

impl Rule {
    /// The first rule with that code.
    pub fn with_code(code: &str) -> Option<&'static Self> {
        Self::ALL.iter().find(|rule| rule.code == code)
    }

    /// As in [`Finding::code`].
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// A few plain words, for where a finding's message does not fit.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// Those that its findings can have, the gravest first.
    pub fn severities(&self) -> &'static [Severity] {
        self.severities
    }

    /// Whether its cure takes a search, which [`Options::verdict_only`](crate::Options::verdict_only) leaves out.
    /// Where one cure mends all findings of a kind, only the first has it.
    pub fn has_searched_cure(&self, is_first: bool) -> bool {
        self.search == Search::ForEach || self.search == Search::ForAll && is_first
    }

    /// What a finding, fresh or stored, does to the verdict.
    pub(crate) fn bearing_of(finding: &Finding) -> Option<Bearing> {
        Self::ALL
            .iter()
            .filter(|rule| rule.code == finding.code)
            .filter_map(|rule| rule.bearing)
            .find(|bearing| bearing.only_at.is_none_or(|path| path == finding.path))
    }

    /// One that fails the check of `subject`.
    pub(super) const fn error(
        code: &'static str,
        title: &'static str,
        subject: Subject,
        detector: Detector,
    ) -> Self {
        Self::new(&[Severity::Error], code, title, detector)
            .binding_cures()
            .with_bearing(Bearing {
                subject,
                outcome: Outcome::Fails,
                reason: None,
                only_at: None,
            })
    }

    pub(super) const fn warning(
        code: &'static str,
        title: &'static str,
        detector: Detector,
    ) -> Self {
        Self::new(&[Severity::Warning], code, title, detector)
    }

    pub(super) const fn info(code: &'static str, title: &'static str, detector: Detector) -> Self {
        Self::new(&[Severity::Info], code, title, detector)
    }

    pub(super) const fn new(
        severities: &'static [Severity],
        code: &'static str,
        title: &'static str,
        detector: Detector,
    ) -> Self {
        Self {
            code,
            title,
            severities,
            detector,
            search: Search::None,
            bearing: None,
            binds_cures: false,
        }
    }

    pub(super) const fn with_search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    pub(super) const fn with_bearing(self, bearing: Bearing) -> Self {
        Self {
            bearing: Some(bearing),
            ..self
        }
    }

    pub(super) const fn binding_cures(self) -> Self {
        Self {
            binds_cures: true,
            ..self
        }
    }

    pub(super) fn detect<'a>(&self, facts: &'a Facts<'a>) -> Flaws<'a> {
        match self.detector {
            Detector::Design(detect) => detect(facts.network()),
            Detector::Timing(detect) => detect(facts),
        }
    }

    /// Nothing, if it takes the bounds.
    pub(super) fn detect_in_design<'a>(&self, network: &'a Network) -> Flaws<'a> {
        match self.detector {
            Detector::Design(detect) => detect(network),
            Detector::Timing(_) => Vec::new(),
        }
    }

    pub(super) fn severity_of(&self, flaw: &dyn Flaw) -> Severity {
        flaw.severity().unwrap_or(self.severities[0])
    }

    pub(super) fn finding(&self, flaw: &dyn Flaw) -> Finding {
        Finding {
            code: self.code.into(),
            severity: self.severity_of(flaw),
            path: flaw.path(),
            message: flaw.words(),
            cure: Change::edits(&flaw.changes()),
        }
    }
}
