//! Everything that the editor's form carries from one request to the next, and what its buttons do to that.

use super::bulk::Bulk;
use super::draft::{Draft, Form, Origins};
use super::noise::Noise;
use super::panel;
use super::picker::Picker;
use super::status::{Status, place};
use crate::figures::count;
use crate::formats::document::{self, MAX_PLAN_BYTES};
use crate::formats::features::{Features, OFFERS};
use crate::problem::{Problem, Result};
use crate::service::revision::OpenRevision;
use crate::store::Revision;
use serde_json::Value;
use std::collections::HashMap;
use tokenplan_analysis::comparison::{Change, changes, merge};
use tokenplan_analysis::plan::as_text;
use tokenplan_analysis::{Analysis, Network, Options, RateFigures, analyze};

#[derive(Clone)]
pub enum Content {
    Form(Draft),
    Source { text: String, is_json: bool },
}

#[derive(Clone)]
pub struct Editing {
    pub content: Content,
    /// The revision that saving must follow.
    pub base: Option<i64>,
    pub note: String,
    /// How many rows Duplicate adds.
    pub copies: String,
    /// The path of the input that should take the focus.
    pub focus: String,
    pub notice: Option<String>,
    pub picker: Option<Picker>,
    /// The optional features whose fields the form has.
    pub features: Features,
    /// The row that was just removed, as its path and its JSON, so that it can be put back.
    pub removed: Option<(String, String)>,
    /// Text in the paste boxes, by table or input.
    pub pasted: HashMap<String, String>,
    pub bulk: Bulk,
    /// The paths whose values the last button changed.
    pub changed: Vec<String>,
    /// What an import could not settle.
    pub import_notes: Vec<String>,
    /// What someone else saved in the meantime.
    pub their_changes: Vec<Change>,
    /// What moved with a new baud rate. It is apart from `notice`, which a button in the same step may set.
    pub rate_notice: Option<String>,
    /// Whether it differs from what is stored, as far as the server knows.
    pub is_changed: bool,
}

impl Editing {
    pub fn new(draft: Draft, base: Option<i64>) -> Self {
        Self {
            content: Content::Form(draft),
            base,
            note: String::new(),
            copies: "1".into(),
            focus: String::new(),
            notice: None,
            picker: None,
            features: Features::default(),
            removed: None,
            pasted: HashMap::new(),
            bulk: Bulk::default(),
            changed: Vec::new(),
            import_notes: Vec::new(),
            their_changes: Vec::new(),
            rate_notice: None,
            is_changed: false,
        }
    }

    pub fn from_form(form: &Form) -> Self {
        let field = |name: &str| form.get(name).cloned().unwrap_or_default();
        let mut draft = Draft::from_form(form);
        let changed = panel::count_tags(&mut draft, form);
        let mut session = Self::new(draft, field("base").parse().ok());
        session.changed = changed;
        if let Some(text) = form.get("source") {
            session.content = Content::Source {
                text: text.clone(),
                is_json: field("language") == "json",
            };
        }
        let pasted = form
            .iter()
            .filter(|(_, text)| !text.is_empty())
            .filter_map(|(name, text)| {
                Some((name.strip_prefix("paste.")?.to_owned(), text.clone()))
            });
        session.pasted = pasted.collect();
        session.removed = form
            .get("removed.row")
            .cloned()
            .zip(form.get("removed.value").cloned());
        session.copies = form.get("copies").cloned().unwrap_or(session.copies);
        if let Ok(figures) = serde_json::from_str(&field("rate_figures")) {
            session.follow_rate(&figures);
        }
        Self {
            note: field("note"),
            bulk: Bulk::from_form(form),
            features: Features::named(&field("features")),
            is_changed: true,
            ..session
        }
    }

    /// What the form carries along, so that the next request can tell a new rate, and what was typed beside it.
    pub fn rate_figures(&self) -> Option<String> {
        let Content::Form(draft) = &self.content else {
            return None;
        };
        serde_json::to_string(&RateFigures::of(&draft.0)?).ok()
    }

    pub fn noise(&self) -> Option<Noise> {
        match &self.content {
            Content::Form(draft) => Some(Noise::of(draft)),
            Content::Source { .. } => None,
        }
    }

    /// Text is left alone: it may be another plan altogether.
    fn follow_rate(&mut self, figures: &RateFigures) {
        let Content::Form(draft) = &mut self.content else {
            return;
        };
        let Some(change) = figures.moved(&draft.0) else {
            return;
        };
        for edit in change.edits {
            if edit.apply(&mut draft.0).is_ok() {
                self.changed.push(edit.path);
            }
        }
        self.rate_notice = Some(change.summary);
    }

    /// Carries on from `newest`, with its changes since `base` merged into the draft.
    pub fn rebase(&mut self, base: &Value, newest: &Revision) -> Result<()> {
        let theirs = OpenRevision::of(newest)?.plan.document().clone();
        self.show_as(self.view(), merge(base, &self.best_document()?, &theirs))?;
        (self.their_changes, self.base) = (changes(base, &theirs), Some(newest.newest));
        let who = newest.summary.author.as_deref().unwrap_or("Someone else");
        self.notice = Some(format!(
            "Not saved yet: {who} saved revision {} while you were editing. Their changes are now in your draft too; where you both changed a value, yours stands. Check it, and save again.",
            newest.newest
        ));
        Ok(())
    }

    pub fn view(&self) -> &'static str {
        match self.content {
            Content::Form(_) => "form",
            Content::Source { is_json: true, .. } => "json",
            Content::Source { .. } => "yaml",
        }
    }

    fn document(&self) -> (Result<Value>, Origins) {
        match &self.content {
            Content::Source { text, .. } => (document::parse(text.as_bytes()), Origins::new()),
            Content::Form(draft) => {
                let (plan, origins) = draft.plan();
                let fits = plan.to_string().len() <= MAX_PLAN_BYTES;
                (
                    if fits {
                        Ok(plan)
                    } else {
                        Err(Problem::too_large("A plan", MAX_PLAN_BYTES))
                    },
                    origins,
                )
            }
        }
    }

    pub fn network(&self) -> (Result<Network>, Origins) {
        let (document, origins) = self.document();
        (
            document.and_then(|document| Ok(Network::from_plan(&document)?)),
            origins,
        )
    }

    /// The plan in its standard spelling if it is valid, else as it stands.
    pub fn best_document(&self) -> Result<Value> {
        self.network()
            .0
            .map(|network| network.plan().clone())
            .or_else(|_| self.document().0)
    }

    /// The verdict, without the searches for cures.
    pub fn check(&self, options: &Options) -> Status {
        let mut options = options.clone();
        options.verdict_only = true;
        let (network, origins) = self.network();
        match network {
            Ok(network) => Status::of(analyze(&network, &options), &origins),
            Err(problem) => Status::refused(problem, &origins),
        }
    }

    /// `action` is a button's value: a verb, a colon, and what it applies to.
    pub fn apply(&mut self, action: &str, options: &Options) {
        let (verb, object) = action.split_once(':').unwrap_or((action, ""));
        let copies = self.copies.trim().parse().unwrap_or(1);
        let removed = self.removed.take();
        let focus = match (verb, &mut self.content) {
            ("add", Content::Form(draft)) => draft.add(object),
            ("remove", Content::Form(draft)) => draft.remove(object).map(|(row, focus)| {
                self.removed = Some((object.to_owned(), row.to_string()));
                focus
            }),
            ("undo", Content::Form(draft)) => removed
                .and_then(|(row, json)| draft.insert(&row, serde_json::from_str(&json).ok()?)),
            ("paste", Content::Form(draft)) => {
                match super::paste::paste(
                    draft,
                    object,
                    self.pasted.get(object).map_or("", String::as_str),
                    &self.features,
                ) {
                    Ok(focus) => self.pasted.remove(object).map(|_| focus),
                    Err(problem) => {
                        self.notice = Some(format!("Nothing was pasted. {}", problem.detail));
                        None
                    }
                }
            }
            ("panel", Content::Form(draft)) => panel::add(draft)
                .map_err(|problem| {
                    self.notice = Some(format!("No panel was added. {}", problem.detail))
                })
                .ok(),
            ("noise", Content::Form(draft)) => {
                Noise::choose(draft, object);
                None
            }
            ("set", Content::Form(draft)) => {
                let changed = self.bulk.set_typed(draft, object);
                self.report_bulk(object, changed)
            }
            ("watchdog", _) => {
                let changed = self.set_proposed_watchdog(object, options);
                self.report_bulk(object, changed)
            }
            ("duplicate", Content::Form(draft)) => draft.duplicate(object, copies),
            ("plug", Content::Form(draft)) => match self
                .picker
                .take()
                .map(|picker| (picker.plug(draft), picker))
            {
                Some((Err(problem), picker)) => {
                    self.picker = Some(Picker {
                        problem: Some(problem),
                        ..picker
                    });
                    None
                }
                plugged => plugged.and_then(|(row, _)| row.ok()),
            },
            ("feature", _) => {
                self.toggle_feature(object);
                None
            }
            ("view", _) => {
                let shown = self
                    .best_document()
                    .and_then(|document| self.show_as(object, document));
                self.notice = shown
                    .err()
                    .map(|problem| format!("The view was not changed. {}", problem.detail));
                None
            }
            ("cure", _) => {
                if let (Ok(network), Ok(index)) = (self.network().0, object.parse()) {
                    self.try_cure(&analyze(&network, options), index);
                }
                None
            }
            _ => None,
        };
        // An open picker takes the focus itself, but its master must be unfolded.
        self.focus = focus
            .or_else(|| Some(format!("{}.picker", self.picker.as_ref()?.table)))
            .unwrap_or_default();
    }

    fn set_proposed_watchdog(&mut self, table: &str, options: &Options) -> Result<Vec<String>> {
        match (self.check(options).proposed_watchdog(), &mut self.content) {
            (Some(time), Content::Form(draft)) => {
                self.bulk.set(draft, table, &[("watchdog", time)])
            }
            _ => Err(Problem::invalid(
                "",
                "No watchdog can be proposed for the plan as it stands. Mend its errors first.",
            )),
        }
    }

    /// Says what setting many slaves came to, and returns the place that keeps their master unfolded.
    fn report_bulk(&mut self, table: &str, changed: Result<Vec<String>>) -> Option<String> {
        self.bulk.answer = Some((
            table.to_owned(),
            changed
                .as_ref()
                .map(|paths| format!("Set {}, not saved yet.", count(paths.len(), "value")))
                .map_err(|problem| format!("Nothing was set. {}", problem.detail)),
        ));
        self.changed = changed.unwrap_or_default();
        Some(format!("{table}.bulk"))
    }

    /// Text is left alone: it has room for everything.
    fn features_in_use(&self) -> Features {
        match &self.content {
            Content::Form(draft) => Features::used_by(&draft.plan().0),
            Content::Source { .. } => Features::default(),
        }
    }

    /// Whether the draft has come to use a feature whose fields the form lacks.
    pub fn lacks_fields(&self) -> bool {
        self.features.with(&self.features_in_use()) != self.features
    }

    /// A form must have an input for every value, or posting it would lose some.
    pub fn show_features_in_use(&mut self) {
        self.features = self.features.with(&self.features_in_use());
    }

    fn toggle_feature(&mut self, key: &str) {
        let Some(offer) = OFFERS.iter().find(|offer| offer.key == key) else {
            return;
        };
        if self.features.has(offer) && self.features_in_use().has(offer) {
            self.notice = Some(format!(
                "“{}” stays on while the plan uses it. Clear its values first: see {}.",
                offer.label, offer.places
            ));
        } else {
            self.features = self.features.toggled(offer);
        }
    }

    /// A draft that is too large to draw as a form carries on as text.
    pub fn fit_to_page(&mut self) {
        if let Content::Form(draft) = &self.content
            && draft.has_too_many_rows()
        {
            self.content = Content::Source {
                text: format!("{:#}", draft.plan().0),
                is_json: true,
            };
            self.notice =
                Some("This has more rows than a plan may have, so it is shown as text.".into());
        }
    }

    pub fn show_as(&mut self, view: &str, document: Value) -> Result<()> {
        let misfit = || {
            Problem::invalid(
                "",
                "The form has no place for some of this text: mend the errors that are listed first.",
            )
        };
        self.content = match view {
            "json" => Content::Source {
                text: format!("{document:#}"),
                is_json: true,
            },
            "yaml" => Content::Source {
                text: document::to_yaml(&document)?,
                is_json: false,
            },
            _ => Content::Form(Draft::from_document(document).ok_or_else(misfit)?),
        };
        Ok(())
    }

    pub fn try_cure(&mut self, analysis: &Analysis, index: usize) {
        let Some((finding, mut plan)) = analysis.findings.get(index).zip(self.best_document().ok())
        else {
            return;
        };
        if finding.cure.is_empty() {
            self.notice = Some(format!(
                "No change to the plan alone cures this. {}",
                finding.message
            ));
            return;
        }
        let applied = finding
            .cure
            .iter()
            .try_for_each(|edit| edit.apply(&mut plan));
        if applied.is_ok() && self.show_as(self.view(), plan).is_ok() {
            let change = |edit: &tokenplan_analysis::result::Edit| match &edit.value {
                Value::Null => format!("{} cleared", place(&edit.path)),
                value => format!("{} set to {}", place(&edit.path), as_text(value)),
            };
            let changes: Vec<String> = finding.cure.iter().take(3).map(change).collect();
            let more = if finding.cure.len() > changes.len() {
                format!("; and {} more", finding.cure.len() - changes.len())
            } else {
                String::new()
            };
            self.notice = Some(format!(
                "Trying the cure, not saved yet: {}{more}. The finding was: {}",
                changes.join("; "),
                finding.message
            ));
            self.changed = finding.cure.iter().map(|edit| edit.path.clone()).collect();
            self.is_changed = true;
        }
    }
}
