//! The files that `build.rs` built in, as (name, content).

include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

pub fn find<T: Copy>(files: &[(&str, T)], name: &str) -> Option<T> {
    files
        .iter()
        .find(|(file, _)| *file == name)
        .map(|&(_, content)| content)
}
