//! The files that `build.rs` built in, as (name, text).

include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

pub fn find(files: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    files
        .iter()
        .find(|(file, _)| *file == name)
        .map(|&(_, text)| text)
}
