//! An external merge sort of 128-bit keys, in bounded memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

const KEY_BYTES: usize = size_of::<u128>();

/// Keys moved to or from the disk at once, at most: 256 kB.
const BLOCK: usize = 1 << 14;

/// Collects keys, spilling each bufferful to a temporary file as a sorted run.
pub struct Sorter<'a> {
    folder: &'a Path,
    capacity: usize,
    buffer: Vec<u128>,
    /// The system deletes this file when it closes, even after a kill.
    spill: Option<File>,
    /// Where each run lies in the file, counted in keys.
    runs: Vec<Range<u64>>,
}

impl<'a> Sorter<'a> {
    /// A sorter that holds about `memory` bytes, and spills into `folder`.
    pub fn new(folder: &'a Path, memory: usize) -> Self {
        let capacity = (memory / KEY_BYTES).max(1);
        let buffer = Vec::with_capacity(capacity);
        Self { folder, capacity, buffer, spill: None, runs: Vec::new() }
    }

    /// The bytes of disk that sorting `count` keys in `memory` bytes needs.
    pub fn spilled_bytes(count: u64, memory: usize) -> u64 {
        Some(count * KEY_BYTES as u64).filter(|&bytes| bytes > memory as u64).unwrap_or(0)
    }

    pub fn extend(&mut self, mut keys: &[u128]) -> io::Result<()> {
        while !keys.is_empty() {
            if self.buffer.len() == self.capacity {
                self.spill_run()?;
            }
            let (fitting, rest) = keys.split_at(keys.len().min(self.capacity - self.buffer.len()));
            self.buffer.extend_from_slice(fitting);
            keys = rest;
        }
        Ok(())
    }

    fn spill_run(&mut self) -> io::Result<()> {
        self.buffer.sort_unstable();
        let file = match &mut self.spill {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(self.folder)?),
        };
        for block in self.buffer.chunks(BLOCK) {
            let bytes: Vec<_> = block.iter().map(|key| key.to_ne_bytes()).collect();
            file.write_all(bytes.as_flattened())?;
        }
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + self.buffer.len() as u64);
        self.buffer.clear();
        Ok(())
    }

    /// Gives every key to `take`, in ascending order, a block at a time.
    pub fn drain(mut self, mut take: impl FnMut(&[u128]) -> io::Result<()>) -> io::Result<()> {
        if self.spill.is_some() {
            self.spill_run()?;
        }
        let Some(mut file) = self.spill else {
            self.buffer.sort_unstable();
            return self.buffer.chunks(BLOCK).try_for_each(take);
        };
        drop(self.buffer);
        let block = (self.capacity / self.runs.len()).clamp(1, BLOCK);
        let open = |unread| Run { unread, block: vec![[0; KEY_BYTES]; block], next: block };
        let mut runs: Vec<_> = self.runs.into_iter().map(open).collect();
        let mut heads = BinaryHeap::new();
        for (index, run) in runs.iter_mut().enumerate() {
            heads.extend(run.next(&mut file)?.map(|key| Reverse((key, index))));
        }
        let mut merged = Vec::with_capacity(BLOCK);
        while let Some(mut head) = heads.peek_mut() {
            let Reverse((key, index)) = *head;
            if merged.len() == BLOCK {
                take(&merged)?;
                merged.clear();
            }
            merged.push(key);
            match runs[index].next(&mut file)? {
                Some(key) => *head = Reverse((key, index)),
                None => drop(PeekMut::pop(head)),
            }
        }
        take(&merged)
    }
}

/// A run being read back, a block at a time.
struct Run {
    unread: Range<u64>,
    block: Vec<[u8; KEY_BYTES]>,
    next: usize,
}

impl Run {
    #[inline]
    fn next(&mut self, file: &mut File) -> io::Result<Option<u128>> {
        if self.next == self.block.len() {
            let count = (self.unread.end - self.unread.start).min(self.block.len() as u64);
            self.block.truncate(count as usize);
            file.seek(SeekFrom::Start(self.unread.start * KEY_BYTES as u64))?;
            file.read_exact(self.block.as_flattened_mut())?;
            self.unread.start += count;
            self.next = 0;
        }
        self.next += 1;
        Ok(self.block.get(self.next - 1).map(|bytes| u128::from_ne_bytes(*bytes)))
    }
}
