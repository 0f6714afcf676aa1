//! The byte encoding of messages, journal records and a checkpoint's index: little-endian words, and arrays that
//! start with their length.

/// Appends values to a buffer.
pub(crate) struct Encoder<'a>(pub &'a mut Vec<u8>);

impl Encoder<'_> {
    pub fn word(&mut self, word: u64) -> &mut Self {
        self.0.extend_from_slice(&word.to_le_bytes());
        self
    }

    pub fn count(&mut self, count: usize) -> &mut Self {
        self.word(count as u64)
    }

    pub fn floats(&mut self, floats: &[f64]) -> &mut Self {
        self.count(floats.len());
        self.0.extend(floats.iter().flat_map(|float| float.to_le_bytes()));
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.count(text.len());
        self.0.extend_from_slice(text.as_bytes());
        self
    }
}

/// Takes values off the front of a buffer. Each method gives `None` if the bytes do not hold what it reads.
pub(crate) struct Decoder<'a>(pub &'a [u8]);

impl<'a> Decoder<'a> {
    pub fn bytes(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    pub fn word(&mut self) -> Option<u64> {
        words(self.bytes(8)?).next()
    }

    pub fn count(&mut self) -> Option<usize> {
        self.word()?.try_into().ok()
    }

    pub fn floats(&mut self) -> Option<Vec<f64>> {
        let length = self.count()?.checked_mul(8)?;
        Some(words(self.bytes(length)?).map(f64::from_bits).collect())
    }

    pub fn text(&mut self) -> Option<&'a str> {
        let length = self.count()?;
        str::from_utf8(self.bytes(length)?).ok()
    }

    /// A count, and then that many items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }
}

pub(crate) fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word))
}
