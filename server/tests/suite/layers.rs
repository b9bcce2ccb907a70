//! A module may use only the modules in the rows below its own.

use crate::sources::{Sources, files_in, tokens};
use std::collections::{BTreeMap, BTreeSet};

type Layers = &'static [&'static [&'static str]];

#[test]
fn the_library_keeps_its_layers() {
    check(
        "analysis/src",
        &[],
        &[
            &["simulation"],
            &["planning"],
            &["rules"],
            &["assessment"],
            &["evaluate"],
            &["profiles"],
            &["bounds", "simulator", "flows", "published"],
            &["plan", "scheduler"],
            &["result"],
            &["model"],
        ],
    );
}

#[test]
fn the_server_keeps_its_layers() {
    check(
        "server/src",
        &[],
        &[
            &["cli"],
            &["web"],
            &["report"],
            &["service"],
            &["formats", "store"],
            &["embedded", "json", "secret"],
            &["problem"],
            &["figures"],
        ],
    );
    check(
        "server/src",
        &["web"],
        &[
            &["router"],
            &["present"],
            &["api"],
            &["pages"],
            &["charts", "http"],
        ],
    );
    check(
        "server/src",
        &["formats"],
        &[
            &["import", "export"],
            &["capture", "document", "features", "lists"],
            &["rationed", "rows", "text"],
        ],
    );
}

#[test]
fn the_check_finds_each_way_to_break_the_layers() {
    let faults_with = |file: &str, code: &str| {
        let mut sources = Sources::from(
            [
                (
                    "lib.rs",
                    "mod top; pub use top::{inner::Report, Verdict as Answer};",
                ),
                ("top/mod.rs", "use crate::{left::{a, b}, right::C};"),
                ("left/mod.rs", "use super::bottom;"),
                ("right.rs", "pub(crate) fn f() { crate::bottom::g() }"),
                ("bottom.rs", ""),
            ]
            .map(|(file, code)| (file.to_owned(), code.to_owned())),
        );
        sources.insert(file.to_owned(), code.to_owned());
        faults(&sources, &[], &[&["top"], &["left", "right"], &["bottom"]])
    };
    for upward in [
        "use crate::top::Report;",
        "use crate::{bottom::{self, g}, top::*};",
        "use super::super::top;",
        "fn f() { crate::top::g() }",
        "use crate::Report;",
        "use crate::Answer;",
        "fn f() { g('\"', \"http://\"); crate::top::g() }",
        "#[cfg(test)] mod tests { fn f() {} } use crate::top;",
    ] {
        assert_eq!(
            faults_with("left/a.rs", upward),
            ["left/a.rs uses top"],
            "{upward}"
        );
    }
    assert_eq!(
        faults_with("left/a.rs", "use crate::right;"),
        ["left/a.rs uses right"]
    );
    assert_eq!(faults_with("stray.rs", ""), ["stray is in no layer"]);
    for harmless in [
        "use super::top;",
        "// See crate::top.",
        "const TEXT: &str = r#\"a \" crate::top\"#;",
        "#[cfg(test)] mod tests { fn f() {} use crate::top; }",
    ] {
        assert_eq!(faults_with("left/a.rs", harmless), [""; 0], "{harmless}");
    }
}

#[track_caller]
fn check(root: &str, parent: &[&str], layers: Layers) {
    let faults = faults(&files_in(root, ".rs"), parent, layers);
    assert!(faults.is_empty(), "in {root}:\n{}", faults.join("\n"));
}

/// Holds the children of the module `parent` to `layers`. Unit tests may use anything.
fn faults(sources: &Sources, parent: &[&str], layers: Layers) -> Vec<String> {
    let row = |name: &str| layers.iter().position(|row| row.contains(&name));
    let exports = exports(sources, parent);
    let mut faults = BTreeSet::new();
    let mut missing = BTreeSet::from_iter(layers.concat());
    for (file, code) in sources {
        let module = module_of(file);
        let Some(own) = child(parent, &module).filter(|_| !module.contains(&"tests")) else {
            continue;
        };
        missing.remove(own);
        if row(own).is_none() {
            faults.insert(format!("{own} is in no layer"));
            continue;
        }
        for (path, _) in paths(&tokens(code)) {
            let Some(name) = absolute(&module, &path).and_then(|path| child(parent, &path)) else {
                continue;
            };
            let used = exports.get(name).copied().unwrap_or(name);
            if used != own && row(used).is_some() && row(used) <= row(own) {
                faults.insert(format!("{file} uses {used}"));
            }
        }
    }
    faults.extend(missing.iter().map(|name| format!("{name} does not exist")));
    faults.into_iter().collect()
}

/// The child from which `parent` takes each name, so that a re-export hides nothing.
fn exports<'a>(sources: &'a Sources, parent: &[&str]) -> BTreeMap<&'a str, &'a str> {
    let mut exports = BTreeMap::new();
    for (_, code) in sources.iter().filter(|(file, _)| module_of(file) == parent) {
        for (path, name) in paths(&tokens(code)) {
            let is_prefix =
                |step: &&&str| ["crate", "self"].contains(step) || parent.contains(step);
            if let Some(source) = path.iter().find(|step| !is_prefix(step)) {
                exports.entry(name).or_insert(*source);
            }
        }
    }
    // A function may share its name with a module, and then the module is meant.
    let children: Vec<_> = sources
        .keys()
        .filter_map(|file| child(parent, &module_of(file)))
        .collect();
    exports.retain(|name, _| !children.contains(name));
    exports
}

fn module_of(file: &str) -> Vec<&str> {
    let steps = file.trim_end_matches(".rs").split('/');
    steps
        .filter(|step| !["mod", "lib", "main"].contains(step))
        .collect()
}

fn child<'a>(parent: &[&str], path: &[&'a str]) -> Option<&'a str> {
    path.starts_with(parent)
        .then(|| path.get(parent.len()).copied())?
}

/// A path that starts with `crate` or `super`, from the crate's root.
fn absolute<'a>(module: &[&'a str], path: &[&'a str]) -> Option<Vec<&'a str>> {
    let ups = path.iter().take_while(|&&step| step == "super").count();
    match path[0] {
        "crate" => Some(path[1..].to_vec()),
        "super" => Some([&module[..module.len().checked_sub(ups)?], &path[ups..]].concat()),
        _ => None,
    }
}

/// Each path of several steps outside `mod tests`, with the name that it goes by.
fn paths<'a>(mut tokens: &[&'a str]) -> Vec<(Vec<&'a str>, &'a str)> {
    let mut found = Vec::new();
    loop {
        tokens = match tokens {
            [] => return found,
            ["mod", "tests", "{", rest @ ..] => after_block(rest),
            [_, "::", ..] => use_tree(tokens, Vec::new(), &mut found),
            [_, rest @ ..] => rest,
        };
    }
}

/// Reads `a::{b, c::d as e}` as two paths, and returns what follows.
fn use_tree<'a, 't>(
    tokens: &'t [&'a str],
    mut path: Vec<&'a str>,
    found: &mut Vec<(Vec<&'a str>, &'a str)>,
) -> &'t [&'a str] {
    match *tokens {
        ["{", ..] => {
            let mut rest = &tokens[1..];
            while rest[0] != "}" {
                rest = use_tree(rest, path.clone(), found);
                rest = rest.strip_prefix(&[","]).unwrap_or(rest);
            }
            &rest[1..]
        }
        [step, "::", ..] => {
            path.push(step);
            use_tree(&tokens[2..], path, found)
        }
        [step, "as", name, ..] => {
            path.push(step);
            found.push((path, name));
            &tokens[3..]
        }
        [step, ..] => {
            path.push(step);
            found.push((path, step));
            &tokens[1..]
        }
        [] => tokens,
    }
}

fn after_block<'a, 't>(mut tokens: &'t [&'a str]) -> &'t [&'a str] {
    loop {
        tokens = match tokens {
            [] => return tokens,
            ["}", rest @ ..] => return rest,
            ["{", rest @ ..] => after_block(rest),
            [_, rest @ ..] => rest,
        };
    }
}
