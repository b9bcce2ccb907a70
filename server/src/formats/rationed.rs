//! A reader that fails once its allowance is read, since a zip's whole directory is held in memory.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom};

pub struct Rationed<'a, R> {
    pub source: R,
    /// The bytes that may still be read.
    pub allowance: &'a Cell<u64>,
    /// What the error says.
    pub refusal: &'static str,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        let left = self.allowance.get().checked_sub(length as u64);
        self.allowance
            .set(left.ok_or_else(|| io::Error::other(self.refusal))?);
        Ok(length)
    }
}

impl<R: Seek> Seek for Rationed<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.source.seek(to)
    }
}
