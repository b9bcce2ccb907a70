//! Builds the assets, examples and migrations into the binary.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let mut source = String::new();
    for name in ["static", "examples", "migrations"] {
        // The package's own folder is a link in a checkout, and on Windows not even that.
        let folder = Some(package.join(name))
            .filter(|own| own.is_dir())
            .unwrap_or_else(|| package.join("..").join(name));
        println!("cargo:rerun-if-changed={}", folder.display());
        let mut files: Vec<PathBuf> = fs::read_dir(&folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<std::io::Result<_>>()?;
        files.sort();
        writeln!(
            source,
            "pub const {}: &[(&str, &str)] = &[",
            name.to_uppercase()
        )?;
        for file in files {
            let file_name = file.file_name().unwrap_or_default().to_string_lossy();
            // Editors and file managers leave hidden files of their own.
            if !file_name.starts_with('.') {
                writeln!(source, "    ({file_name:?}, include_str!({file:?})),")?;
            }
        }
        writeln!(source, "];")?;
    }
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("embedded.rs"),
        source,
    )?)
}
