//! Picks the few files that describe the buses out of a project's archive or folder.

use super::bytes_at;
use crate::formats::import::{MAX_FILE_BYTES, archive::damaged};
use crate::formats::rationed::Rationed;
use crate::problem::{Problem, Result};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::Path;

pub const MAX_ARCHIVE_BYTES: usize = 512 << 20;
const MAX_ENTRIES: usize = 200_000;
const MAX_PARTS: usize = 10_000;
const MAX_PROJECTS: usize = 64;
/// What may be read to list an archive, since the list is held in memory.
const MAX_DIRECTORY_BYTES: usize = 32 << 20;
/// Lower numbers hold no DP master system.
const FIRST_DP_BLOCK: u16 = 1000;
const OBJECTS: &str = "s7netze/s7nonfgx.tab";
const LINKS: &str = "s7netze/s7nonfgx.lnk";

/// Files by their path, in lower case and with `/`.
pub type Parts = BTreeMap<String, Vec<u8>>;

pub struct Project<'a> {
    /// The `.s7p` file, which has the name.
    pub header: &'a [u8],
    pub objects: &'a [u8],
    pub links: &'a [u8],
    /// Compiled system data.
    pub blocks: Vec<&'a [u8]>,
}

#[derive(PartialEq)]
enum Kind {
    Header,
    Objects,
    Links,
    Block,
}

/// What a file is, and the folder of its project.
fn classify(path: &str) -> Option<(Kind, &str)> {
    let from_the_end: Vec<&str> = path.rsplit('/').take(3).collect();
    let (kind, depth) = match from_the_end[..] {
        ["s7nonfgx.tab", "s7netze", ..] => (Kind::Objects, 2),
        ["s7nonfgx.lnk", "s7netze", ..] => (Kind::Links, 2),
        [file, _, "sdb"] if file.ends_with(".pg") => (Kind::Block, 3),
        // macOS puts a `._` file of attributes beside each one.
        [file, ..] if file.ends_with(".s7p") && !file.starts_with("._") => (Kind::Header, 1),
        _ => return None,
    };
    Some((kind, path.rsplitn(depth + 1, '/').nth(depth).unwrap_or("")))
}

/// Such as `Line.ap17`, `Line.zap15_1`, or the database beside them.
fn is_of_tia_portal(path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    let version = extension.trim_start_matches('z').strip_prefix("ap");
    path.ends_with("system/pedata.plf")
        || version.is_some_and(|version| {
            version.len() >= 2 && version.chars().all(|c| c.is_ascii_digit() || c == '_')
        })
}

#[derive(Default)]
struct Collector {
    parts: Parts,
    bytes_read: usize,
    has_tia_portal: bool,
}

impl Collector {
    /// The path under which to keep a file, if it is needed.
    fn wants(&mut self, name: &str) -> Option<String> {
        let path = name.replace('\\', "/").to_lowercase();
        self.has_tia_portal |= is_of_tia_portal(&path);
        classify(&path).is_some().then_some(path)
    }

    fn keep(&mut self, path: String, mut file: impl Read) -> Result<()> {
        let unreadable = |error| Problem::malformed("", format!("Cannot read {path}: {error}."));
        let mut bytes = Vec::new();
        let head = file.by_ref().take(6).read_to_end(&mut bytes);
        head.map_err(unreadable)?;
        let number = bytes_at(&bytes, 4).map_or(0, u16::from_le_bytes);
        if path.ends_with(".pg") && number < FIRST_DP_BLOCK {
            return Ok(());
        }
        let room = MAX_FILE_BYTES.saturating_sub(self.bytes_read) as u64;
        let rest = file.take(room).read_to_end(&mut bytes);
        rest.map_err(unreadable)?;
        self.bytes_read += bytes.len() + path.len();
        if self.bytes_read > MAX_FILE_BYTES {
            return Err(Problem::too_large(
                "Once unpacked, a project's network and system data",
                MAX_FILE_BYTES,
            ));
        }
        if self.parts.len() == MAX_PARTS {
            return Err(too_many("blocks of system data", MAX_PARTS));
        }
        if self.parts.get(&path).is_some_and(|known| *known != bytes) {
            let fault = format!("There are two different files named {path}.");
            return Err(Problem::malformed("", fault));
        }
        self.parts.insert(path, bytes);
        Ok(())
    }

    fn finish(self) -> Result<Option<Parts>> {
        if self.has_tia_portal && !self.parts.keys().any(|path| path.ends_with(OBJECTS)) {
            return Err(Problem::malformed(
                "",
                "This is a TIA Portal project, which only TIA Portal can read. Open it there, choose Tools › Export CAx data, and import the AML file.",
            ));
        }
        Ok(Some(self.parts).filter(|parts| !parts.is_empty()))
    }
}

fn too_many(what: &str, limit: usize) -> Problem {
    Problem::malformed("", format!("An import takes at most {limit} {what}."))
}

/// `None` if the archive holds nothing of a project.
pub fn of_archive(zip: impl Read + Seek) -> Result<Option<Parts>> {
    let allowance = Cell::new(MAX_DIRECTORY_BYTES as u64);
    let zip = Rationed {
        source: zip,
        allowance: &allowance,
        refusal: "it has no list of files of a usable size",
    };
    let mut archive = zip::ZipArchive::new(zip).map_err(damaged)?;
    // Entries may overlap, so the size of the archive alone does not bound the work.
    allowance.set(MAX_ARCHIVE_BYTES as u64);
    if archive.len() > MAX_ENTRIES {
        return Err(too_many("files in an archive", MAX_ENTRIES));
    }
    let mut collector = Collector::default();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        let wanted = collector.wants(&String::from_utf8_lossy(entry.name_raw()));
        drop(entry);
        if let Some(path) = wanted {
            collector.keep(path, archive.by_index(index).map_err(damaged)?)?;
        }
    }
    collector.finish()
}

/// A small archive that imports as the large one would.
pub fn condense_archive(zip: impl Read + Seek) -> Result<Vec<u8>> {
    let too_large = || Problem::too_large("A file that is no STEP 7 project", MAX_FILE_BYTES);
    zipped(&of_archive(io::BufReader::new(zip))?.ok_or_else(too_large)?)
}

/// The same for a folder. Links to other folders are not followed.
pub fn condense_folder(folder: &Path) -> Result<Vec<u8>> {
    let unreadable = |path: &Path, error: io::Error| {
        Problem::malformed("", format!("Cannot read {}: {error}.", path.display()))
    };
    let mut collector = Collector::default();
    let (mut open, mut count) = (vec![folder.to_owned()], 0);
    while let Some(inner) = open.pop() {
        for entry in inner
            .read_dir()
            .map_err(|error| unreadable(&inner, error))?
        {
            let entry = entry.map_err(|error| unreadable(&inner, error))?;
            let path = entry.path();
            let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy();
            count += 1;
            if count > MAX_ENTRIES {
                return Err(too_many("files in a folder", MAX_ENTRIES));
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                open.push(path);
            } else if let Some(name) = collector.wants(&name).filter(|_| path.is_file()) {
                let file = std::fs::File::open(&path).map_err(|error| unreadable(&path, error))?;
                collector.keep(name, file)?;
            }
        }
    }
    zipped(&collector.finish()?.ok_or_else(|| {
        Problem::malformed(
            "",
            "This folder holds no STEP 7 V5 project. Name the folder that has the .s7p file.",
        )
    })?)
}

fn zipped(parts: &Parts) -> Result<Vec<u8>> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    for (path, bytes) in parts {
        writer.start_file(path, options).map_err(damaged)?;
        writer.write_all(bytes).map_err(Problem::internal)?;
    }
    Ok(writer.finish().map_err(Problem::internal)?.into_inner())
}

/// A multiproject's archive holds several.
pub fn projects(parts: &Parts) -> Result<Vec<Project<'_>>> {
    let mut folders: BTreeMap<&str, Vec<(Kind, &[u8])>> = BTreeMap::new();
    for (path, bytes) in parts {
        if let Some((kind, folder)) = classify(path) {
            folders.entry(folder).or_default().push((kind, bytes));
        }
    }
    let lacks = |path: &str| {
        Problem::malformed(
            "",
            format!(
                "This STEP 7 project lacks {path}, which describes its subnets. Archive the whole project with File › Archive in SIMATIC Manager."
            ),
        )
    };
    let mut projects = Vec::new();
    for files in folders.values() {
        let all = |wanted: Kind| {
            let of_kind = files.iter().filter(move |(kind, _)| *kind == wanted);
            of_kind.map(|&(_, bytes)| bytes)
        };
        if let Some(objects) = all(Kind::Objects).next() {
            projects.push(Project {
                header: all(Kind::Header).next().unwrap_or_default(),
                objects,
                links: all(Kind::Links).next().ok_or_else(|| lacks(LINKS))?,
                blocks: all(Kind::Block).collect(),
            });
        }
    }
    match projects.len() {
        0 => Err(lacks(OBJECTS)),
        1..=MAX_PROJECTS => Ok(projects),
        _ => Err(too_many("projects", MAX_PROJECTS)),
    }
}
