//! The sites whose figures are out of date.

/// A set of small integers that lists its members.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks {
    members: Vec<u32>,
    is_member: Vec<bool>,
}

impl Marks {
    #[inline]
    pub fn add(&mut self, id: usize) {
        if id >= self.is_member.len() {
            self.is_member.resize(id + 1, false);
        }
        if !std::mem::replace(&mut self.is_member[id], true) {
            self.members.push(id as u32);
        }
    }

    #[inline]
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    #[inline]
    pub fn clear(&mut self) {
        self.members.drain(..).for_each(|id| self.is_member[id as usize] = false);
        // A full pass must not leave its memory behind.
        self.members.shrink_to(1 << 12);
    }
}
