//! A page as text: what it says and what can be done on it, without markup or coordinates.
//!
//! | Written as | Is |
//! |---|---|
//! | `## Text`, `- text`, `> text` | A heading, a list item, the summary of a fold |
//! | `[text](address)` | A link, with `*` if it leads to this page |
//! | `<text name=value>` | A button |
//! | `{name value="1"}`, `{name: a, *b}` | An input; a choice, with `*` on what is selected |

use html5gum::{DefaultEmitter, Token, Tokenizer};
use std::collections::BTreeMap;

const WITHOUT_END_TAG: [&str; 3] = ["input", "link", "meta"];

/// The attributes of a control that a user would notice.
const CONTROL_STATES: [&str; 10] = [
    "type",
    "value",
    "placeholder",
    "checked",
    "required",
    "readonly",
    "disabled",
    "hidden",
    "autofocus",
    "aria-invalid",
];

enum Node {
    Text(String),
    Element(Element),
}

#[derive(Default)]
struct Element {
    name: String,
    attributes: BTreeMap<String, String>,
    children: Vec<Node>,
}

/// Panics on markup that a browser would have to repair.
pub fn digest(html: &str) -> String {
    let text = parse(html).content();
    let lines = text.lines().map(collapse).filter(|line| !line.is_empty());
    let spaced = lines.map(|line| {
        let gap = if line.starts_with('#') { "\n" } else { "" };
        format!("{gap}{}\n", without_timestamps(line))
    });
    spaced.collect()
}

fn parse(html: &str) -> Element {
    let string = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut open = vec![Element::default()];
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        let finished = match token {
            Token::StartTag(tag) => {
                let attributes = tag.attributes.iter();
                let element = Element {
                    name: string(&tag.name),
                    attributes: attributes
                        .map(|(name, value)| (string(name), string(value)))
                        .collect(),
                    children: Vec::new(),
                };
                if !tag.self_closing && !WITHOUT_END_TAG.contains(&element.name.as_str()) {
                    open.push(element);
                    continue;
                }
                Node::Element(element)
            }
            Token::EndTag(tag) => {
                let element = open.pop().unwrap();
                assert_eq!(element.name, string(&tag.name), "the wrong element ends");
                Node::Element(element)
            }
            Token::String(text) => Node::Text(string(&text)),
            Token::Error(error) => panic!("malformed HTML: {error:?}"),
            Token::Comment(_) | Token::Doctype(_) => continue,
        };
        open.last_mut().unwrap().children.push(finished);
    }
    let root = open.pop().unwrap();
    assert!(open.is_empty(), "<{}> does not end", root.name);
    root
}

impl Element {
    fn attribute(&self, name: &str) -> &str {
        self.attributes.get(name).map_or("", String::as_str)
    }

    fn has_class(&self, class: &str) -> bool {
        self.attribute("class").split(' ').any(|own| own == class)
    }

    fn descendants(&self, name: &str) -> Vec<&Element> {
        let mut found = Vec::new();
        for child in &self.children {
            match child {
                Node::Element(element) if element.name == name => found.push(element),
                Node::Element(element) => found.extend(element.descendants(name)),
                Node::Text(_) => {}
            }
        }
        found
    }

    fn content(&self) -> String {
        let show = |child: &Node| match child {
            Node::Text(text) => text.replace('\n', " "),
            Node::Element(element) => element.show(),
        };
        self.children.iter().map(show).collect()
    }

    /// The content on one line.
    fn line(&self) -> String {
        collapse(&self.content())
    }

    fn show(&self) -> String {
        match self.name.as_str() {
            "style" | "script" | "datalist" => String::new(),
            "title" => format!("\ntitle: {}\n", self.line()),
            "h1" => format!("\n# {}\n", self.line()),
            "h2" => format!("\n## {}\n", self.line()),
            "h3" => format!("\n### {}\n", self.line()),
            "summary" => format!("\n> {}\n", self.line()),
            "li" => format!("\n- {}\n", sentences(&self.line())),
            "p" | "figcaption" => format!("\n{}\n", sentences(&self.line())),
            "dt" => format!("\n{}: ", self.line()),
            "dd" => format!("{}\n", self.line()),
            "tr" => format!("\n| {}\n", self.line()),
            "th" | "td" => format!(" {} |", self.line()),
            "nav" => format!("\n{}\n", self.content().replace(')', ")\n")),
            "a" if self.attributes.contains_key("aria-current") => {
                format!("[*{}]({})", self.line(), self.attribute("href"))
            }
            "a" => format!("[{}]({})", self.line(), self.attribute("href")),
            "sub" => format!("_{}", self.line()),
            "sup" => format!("^{}", self.line()),
            "small" => format!(" ({})", self.line()),
            "form" => self.form(),
            "button" => self.button(),
            "input" | "textarea" => self.input(),
            "select" => self.choice(),
            "svg" => self.chart(),
            "label" => format!("\n{} ", self.content()),
            "code" | "em" | "span" | "strong" => self.content(),
            _ => format!("\n{}\n", self.content()),
        }
    }

    fn form(&self) -> String {
        let method = self.attributes.get("method").map_or("get", String::as_str);
        let action = self.attribute("action");
        format!("\nform {method} {action}:\n{}\n", self.content())
    }

    fn button(&self) -> String {
        let sends = match self.attribute("name") {
            "" => self.attribute("formaction").to_owned(),
            name => format!("{name}={}", self.attribute("value")),
        };
        format!(" <{}> ", format!("{} {sends}", self.line()).trim_end())
    }

    fn input(&self) -> String {
        let mut words = vec![self.attribute("name").to_owned()];
        for state in CONTROL_STATES {
            match self.attributes.get(state).map(String::as_str) {
                None => {}
                Some("") if state == "value" => {}
                Some("") => words.push(state.to_owned()),
                Some(_) if state == "value" && self.has_class("secret") => {
                    words.push("[secret]".to_owned())
                }
                Some(value) => words.push(format!("{state}={value:?}")),
            }
        }
        // The text of a text area keeps its lines.
        let text = match self.children.first() {
            Some(Node::Text(text)) => format!("\n{text}\n"),
            _ => String::new(),
        };
        format!(" {{{}}} {text}", words.join(" ").trim_start())
    }

    fn choice(&self) -> String {
        let show = |option: &Element| {
            let is_selected = option.attributes.contains_key("selected");
            let (mark, text) = (if is_selected { "*" } else { "" }, option.line());
            match option.attribute("value") {
                value if value.is_empty() || value == text => format!("{mark}{text}"),
                value => format!("{mark}{text}={value}"),
            }
        };
        let options: Vec<_> = self.descendants("option").into_iter().map(show).collect();
        format!(" {{{}: {}}} ", self.attribute("name"), options.join(", "))
    }

    fn chart(&self) -> String {
        if !self.has_class("chart") {
            return String::new();
        }
        let labels: Vec<_> = self
            .descendants("text")
            .into_iter()
            .map(Self::line)
            .collect();
        let title = sentences(self.attribute("aria-label"));
        format!("\nchart: {title}\nlabels: {}\n", labels.join(" · "))
    }
}

fn collapse(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// One a line, so that a difference is easy to find.
fn sentences(text: &str) -> String {
    text.replace(". ", ".\n")
}

fn without_timestamps(mut line: String) -> String {
    const SHAPE: &str = "0000-00-00 00:00 UTC";
    let fits = |window: &[u8]| {
        let zeroed = |&byte: &u8| if byte.is_ascii_digit() { b'0' } else { byte };
        window.iter().map(zeroed).eq(SHAPE.bytes())
    };
    while let Some(start) = line.as_bytes().windows(SHAPE.len()).position(fits) {
        line.replace_range(start..start + SHAPE.len(), "[time]");
    }
    line
}

#[test]
fn line_breaks_in_the_markup_do_not_show_but_a_lost_space_does() {
    assert_eq!(
        digest("<p>\n  T<sub>TR</sub>\n  is &lt; 1\n</p>"),
        "T_TR is < 1\n"
    );
    assert_eq!(digest("<p>as<strong>planned</strong></p>"), "asplanned\n");
}

#[test]
#[should_panic(expected = "the wrong element ends")]
fn an_element_left_open_is_refused() {
    digest("<div><p>Text</div>");
}
