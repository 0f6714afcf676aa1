//! Named arrays and texts in an HDF5 file, each under a checksum.
//!
//! libhdf5 lays the file out but never reads it: on damaged metadata it can crash or hang, and its locks fail on some
//! file systems. A header in the user block points to an index, which gives the place and checksum of each array and
//! a copy of each text. Contiguous arrays stay in place when h5py adds to the file, so it can still be read then.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;

use super::CheckpointError;
use super::files::Files;
use crate::codec::{Decoder, Encoder, words};

pub(super) const FORMAT_VERSION: u32 = 1;
const MAGIC: &[u8] = b"sondage\n";
/// The smallest user block that HDF5 allows.
pub(super) const HEADER_BYTES: usize = 512;

/// One thing to store. A name `path@name` makes it an attribute of the object at `path`.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "hdf5"), expect(dead_code))]
pub(super) enum Item<'a> {
    Floats(&'a [f64]),
    /// Flat rows, and their width.
    Table(&'a [f64], usize),
    Words(&'a [u64]),
    Word(u64),
    Text(&'a str),
    Texts(&'a [String]),
}

/// What the index says of an item.
pub(super) enum Entry {
    Floats(Extent),
    Words(Extent),
    Word(u64),
    Texts(Vec<String>),
}

/// Some bytes of the file.
#[derive(Default)]
pub(super) struct Extent {
    pub range: Range<usize>,
    pub checksum: u32,
}

impl Extent {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.range.start).count(self.range.end).word(self.checksum.into());
    }

    fn decode(decoder: &mut Decoder) -> Option<Self> {
        Some(Self { range: decoder.count()?..decoder.count()?, checksum: decoder.word()?.try_into().ok()? })
    }

    fn verified<'a>(&self, file: &'a [u8]) -> Option<&'a [u8]> {
        file.get(self.range.clone()).filter(|bytes| crc32fast::hash(bytes) == self.checksum)
    }
}

impl Entry {
    #[cfg(feature = "hdf5")]
    pub fn encode(&self, encoder: &mut Encoder) {
        match self {
            Self::Floats(extent) => extent.encode(encoder.word(0)),
            Self::Words(extent) => extent.encode(encoder.word(1)),
            Self::Word(word) => _ = encoder.word(2).word(*word),
            Self::Texts(texts) => _ = texts.iter().fold(encoder.word(3).count(texts.len()), |to, text| to.text(text)),
        }
    }

    fn decode(decoder: &mut Decoder) -> Option<Self> {
        match decoder.word()? {
            0 => Extent::decode(decoder).map(Self::Floats),
            1 => Extent::decode(decoder).map(Self::Words),
            2 => decoder.word().map(Self::Word),
            3 => decoder.list(|decoder| decoder.text().map(str::to_owned)).map(Self::Texts),
            _ => None,
        }
    }
}

#[cfg(feature = "hdf5")]
use super::image::build as build_image;

#[cfg(not(feature = "hdf5"))]
fn build_image(_: &[(String, Item)]) -> io::Result<(Vec<u8>, Extent)> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "this build can only read checkpoints; add the feature `hdf5`"))
}

/// Replaces the main file with one that holds `items`.
pub(super) fn write(files: &Files, items: &[(String, Item)]) -> io::Result<()> {
    let (image, index) = build_image(items)?;
    let mut header = MAGIC.to_vec();
    let mut encoder = Encoder(&mut header);
    encoder.word(FORMAT_VERSION.into());
    index.encode(&mut encoder);
    Extent { range: HEADER_BYTES..HEADER_BYTES + image.len(), checksum: crc32fast::hash(&image) }.encode(&mut encoder);
    header.resize(HEADER_BYTES - 4, 0);
    header.extend(crc32fast::hash(&header).to_le_bytes());
    files.replace(&[&header, &image])
}

/// A file whose items have all passed their checksums.
pub(super) struct Container {
    bytes: Vec<u8>,
    entries: BTreeMap<String, Entry>,
    pub version: u32,
    /// Whether anything else in the file differs from what was written.
    pub is_altered: bool,
}

impl Container {
    pub fn read(files: &Files) -> Result<Self, CheckpointError> {
        let unreadable = || CheckpointError::io("read", &files.name);
        let damaged = |problem: &str| CheckpointError::damaged(&files.name, problem);
        // Opening a pipe would wait for ever.
        if !fs::metadata(&files.main).map_err(unreadable())?.is_file() {
            return Err(damaged("it is not a regular file"));
        }
        let mut file = File::open(&files.main).map_err(unreadable())?;
        let mut bytes = Vec::new();
        file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable())?;
        if !bytes.starts_with(MAGIC) {
            return Err(damaged(if bytes.is_empty() { "it is empty" } else { "it lacks the header of one" }));
        }
        let (version, index, body) = parse_header(&bytes).ok_or_else(|| damaged("its header fails its checksum"))?;
        let too_new = || CheckpointError::Version { path: files.name.clone(), found: version };
        let version = u32::try_from(version).ok().filter(|&version| version <= FORMAT_VERSION).ok_or_else(too_new)?;
        file.read_to_end(&mut bytes).map_err(unreadable())?;
        if bytes.len() < body.range.end {
            return Err(damaged(&format!("it is cut short, at {} of {} bytes", bytes.len(), body.range.end)));
        }
        let entries = index.verified(&bytes).and_then(parse_index);
        let entries = entries.ok_or_else(|| damaged("its index fails its checksum"))?;
        let is_altered = bytes.len() > body.range.end || body.verified(&bytes).is_none();
        for (name, entry) in entries.iter().filter(|_| is_altered) {
            if let Entry::Floats(extent) | Entry::Words(extent) = entry {
                extent.verified(&bytes).ok_or_else(|| damaged(&format!("/{name} fails its checksum")))?;
            }
        }
        Ok(Self { bytes, entries, version, is_altered })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    pub fn floats(&self, name: &str) -> Option<Vec<f64>> {
        let Entry::Floats(extent) = self.entries.get(name)? else { return None };
        Some(words(self.bytes.get(extent.range.clone())?).map(f64::from_bits).collect())
    }

    pub fn words(&self, name: &str) -> Option<Vec<u64>> {
        let Entry::Words(extent) = self.entries.get(name)? else { return None };
        Some(words(self.bytes.get(extent.range.clone())?).collect())
    }

    pub fn word(&self, name: &str) -> Option<u64> {
        if let Entry::Word(word) = self.entries.get(name)? { Some(*word) } else { None }
    }

    pub fn texts(&self, name: &str) -> Option<&[String]> {
        if let Entry::Texts(texts) = self.entries.get(name)? { Some(texts) } else { None }
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.texts(name)?.first().cloned()
    }
}

/// The format version, the index, and all that follows the header.
fn parse_header(header: &[u8]) -> Option<(u64, Extent, Extent)> {
    let (fields, checksum) = header.split_at_checked(HEADER_BYTES - 4)?;
    (checksum == crc32fast::hash(fields).to_le_bytes()).then_some(())?;
    let mut decoder = Decoder(&fields[MAGIC.len()..]);
    Some((decoder.word()?, Extent::decode(&mut decoder)?, Extent::decode(&mut decoder)?))
}

fn parse_index(index: &[u8]) -> Option<BTreeMap<String, Entry>> {
    let entries = Decoder(index).list(|decoder| Some((decoder.text()?.to_owned(), Entry::decode(decoder)?)))?;
    Some(entries.into_iter().collect())
}
