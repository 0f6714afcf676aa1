//! Arrays that grow as the mesh needs them to.

use std::ops::Deref;

/// Makes room for `extra` items. Grows by a fifth, since doubling could leave half of the mesh's memory unused.
#[inline]
pub fn reserve_tightly<T>(items: &mut Vec<T>, extra: usize) {
    if items.capacity() - items.len() < extra {
        items.reserve_exact(extra.max(items.len() / 5).max(16));
    }
}

pub fn heap_bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

/// A list with a conditional push that does not branch: whether a cell is in a cavity cannot be predicted.
#[derive(Clone, Debug, Default)]
pub struct List<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> List<T> {
    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.append(1, |end| end.push_if(item, true));
    }

    /// Lets `write` offer up to `at_most` items.
    #[inline(always)]
    pub fn append(&mut self, at_most: usize, write: impl FnOnce(&mut ListEnd<T>)) {
        if self.items.len() < self.len + at_most {
            self.items.resize(self.len + at_most, T::default());
        }
        let mut end = ListEnd { items: &mut self.items, len: self.len };
        write(&mut end);
        self.len = end.len;
    }

    pub fn heap_bytes(&self) -> usize {
        heap_bytes(&self.items)
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

/// The end of a [`List`], with room behind it.
pub struct ListEnd<'a, T> {
    items: &'a mut [T],
    len: usize,
}

impl<T> ListEnd<'_, T> {
    #[inline(always)]
    pub fn push_if(&mut self, item: T, wanted: bool) {
        self.items[self.len] = item;
        self.len += usize::from(wanted);
    }
}
