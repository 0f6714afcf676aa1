//! The only module that calls libhdf5. It builds a file in memory, so the library never meets a full disk or a lock.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};

use hdf5::dataset::AttrCreationOrder;
use hdf5::types::VarLenUnicode;
use hdf5::{Extents, File, H5Type};

use super::container::{Entry, Extent, HEADER_BYTES, Item};
use crate::codec::Encoder;

const _: () =
    assert!(cfg!(target_endian = "little"), "checkpoints are little-endian, and arrays are written as they are");

/// The bytes of an HDF5 file that holds `items` and their index, and where that index is once a header precedes them.
pub(super) fn build(items: &[(String, Item)]) -> io::Result<(Vec<u8>, Extent)> {
    assemble(items).map_err(|error| io::Error::other(format!("HDF5: {error}")))
}

fn assemble(items: &[(String, Item)]) -> hdf5::Result<(Vec<u8>, Extent)> {
    // The library tells files in memory apart by name, and first looks for that name on disk.
    static IMAGES: AtomicU64 = AtomicU64::new(0);
    let name = format!("/dev/null/sondage-{}", IMAGES.fetch_add(1, Ordering::Relaxed));
    // Only the earliest superblock has no checksum, which `H5Fget_file_image` would leave wrong in many releases
    // (HDFGroup/hdf5, pull request 5489).
    let file =
        File::with_options().with_fapl(|access| access.core_options(1 << 16, false).libver_earliest()).create(name)?;
    let mut index = Vec::new();
    Encoder(&mut index).count(items.len());
    for (name, item) in items {
        store(&file, name, *item)?.encode(Encoder(&mut index).text(name));
    }
    let index = array(&file, "index", &index, index.len().into())?;
    file.flush()?;
    Ok((bytes_of(&file)?, index))
}

fn store(file: &File, name: &str, item: Item) -> hdf5::Result<Entry> {
    Ok(match item {
        Item::Floats(floats) => Entry::Floats(array(file, name, floats, floats.len().into())?),
        Item::Table(floats, width) => Entry::Floats(array(file, name, floats, (floats.len() / width, width).into())?),
        Item::Words(words) => Entry::Words(array(file, name, words, words.len().into())?),
        Item::Word(word) => {
            copy(file, name, &[word], Extents::Scalar)?;
            Entry::Word(word)
        }
        Item::Text(text) => {
            copy(file, name, &[unicode(text)?], Extents::Scalar)?;
            Entry::Texts(vec![text.to_owned()])
        }
        Item::Texts(texts) => {
            let converted = texts.iter().map(|text| unicode(text)).collect::<hdf5::Result<Vec<_>>>()?;
            copy(file, name, &converted, texts.len().into())?;
            Entry::Texts(texts.to_vec())
        }
    })
}

fn unicode(text: &str) -> hdf5::Result<VarLenUnicode> {
    text.replace('\0', "\u{fffd}").parse().map_err(|error| format!("{error}").into())
}

fn dataset<T: H5Type>(file: &File, name: &str, values: &[T], shape: Extents) -> hdf5::Result<hdf5::Dataset> {
    // Tracking the order lifts the limit of 64 kB on an attribute, which is about 4,000 column names.
    let dataset =
        file.new_dataset::<T>().attr_creation_order(AttrCreationOrder::Tracked).no_chunk().shape(shape).create(name)?;
    if !values.is_empty() {
        dataset.write_raw(values)?;
    }
    Ok(dataset)
}

/// Stores numbers that the index will point to.
fn array<T: H5Type + bytemuck::Pod>(file: &File, name: &str, values: &[T], shape: Extents) -> hdf5::Result<Extent> {
    let offset = dataset(file, name, values, shape)?.offset();
    if values.is_empty() {
        return Ok(Extent::default());
    }
    let start = HEADER_BYTES + offset.ok_or("a dataset has no address")? as usize;
    let bytes = bytemuck::cast_slice(values);
    Ok(Extent { range: start..start + bytes.len(), checksum: crc32fast::hash(bytes) })
}

/// Stores, for other programs, what the index holds itself.
fn copy<T: H5Type>(file: &File, name: &str, values: &[T], shape: Extents) -> hdf5::Result<()> {
    match name.split_once('@') {
        None => dataset(file, name, values, shape).map(drop),
        Some(("", attribute)) => file.new_attr::<T>().shape(shape).create(attribute)?.write_raw(values),
        Some((owner, attribute)) => {
            file.dataset(owner)?.new_attr::<T>().shape(shape).create(attribute)?.write_raw(values)
        }
    }
}

#[allow(unsafe_code)]
fn bytes_of(file: &File) -> hdf5::Result<Vec<u8>> {
    let copy_into = |buffer: *mut u8, length: usize| {
        // SAFETY: the file is open, the library's lock is held, and the buffer is null or `length` bytes long.
        let size = hdf5::sync::sync(|| unsafe { hdf5_sys::h5f::H5Fget_file_image(file.id(), buffer.cast(), length) });
        usize::try_from(size).map_err(|_| hdf5::Error::from("cannot copy the file out of memory"))
    };
    let mut bytes = vec![0; copy_into(std::ptr::null_mut(), 0)?];
    copy_into(bytes.as_mut_ptr(), bytes.len())?;
    Ok(bytes)
}
