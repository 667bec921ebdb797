//! A node's number, and a value for each node.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    pub const HOME: Id = Id(0);

    /// The node of an outline's entry, in a site that was [made of one](super::Site::from_outline).
    pub fn of_entry(index: usize) -> Id {
        Id(index as u32 + 1)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One value for each node of a site.
#[derive(Clone, Debug, PartialEq)]
pub struct PerId<T>(Vec<T>);

impl<T> Default for PerId<T> {
    fn default() -> Self {
        PerId(Vec::new())
    }
}

impl<T> PerId<T> {
    pub fn push(&mut self, value: T) -> Id {
        self.0.push(value);
        Id(self.0.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<T> {
        (0..self.0.len() as u32).map(Id)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &T)> {
        self.0
            .iter()
            .enumerate()
            .map(|(index, value)| (Id(index as u32), value))
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> PerId<U> {
        self.0.iter().map(convert).collect()
    }
}

impl<T> FromIterator<T> for PerId<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        PerId(values.into_iter().collect())
    }
}

impl<T> Index<Id> for PerId<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.0[id.0 as usize]
    }
}

impl<T> IndexMut<Id> for PerId<T> {
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.0[id.0 as usize]
    }
}
