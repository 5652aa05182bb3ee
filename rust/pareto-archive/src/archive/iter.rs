//! Iterating over an archive, by reference and by value.
//!
//! Members are stored with their maximised objectives negated, so a point cannot be borrowed as it
//! was offered. An iterator turns them all back at once, into one buffer that its items share.

use std::fmt;
use std::iter::{Enumerate, FusedIterator};
use std::ops::{Deref, Range};
use std::sync::Arc;
use std::vec;

use super::Archive;

/// A member, as iteration gives it. `P` is the payload, or a reference to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry<P> {
    /// The position of its offer, from 0.
    pub id: u64,
    /// Its objective values, as they were offered.
    pub point: SharedPoint,
    /// What was offered with it.
    pub payload: Option<P>,
    /// The id and the payload of each twin, under `keep_duplicates`.
    pub twins: Vec<(u64, Option<P>)>,
}

impl<P> Entry<P> {
    fn new(
        id: u64,
        point: SharedPoint,
        twins: &[u64],
        mut payload: impl FnMut(u64) -> Option<P>,
    ) -> Self {
        let twins = twins.iter().map(|&twin| (twin, payload(twin))).collect();
        Self { id, point, payload: payload(id), twins }
    }
}

/// An [`Entry`] with a point of its own, and without its twins. Prefer `Entry` in new code.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member<'a, P> {
    /// The position of its offer, from 0.
    pub id: u64,
    /// Its objective values, as they were offered.
    pub point: Vec<f64>,
    /// What was offered with it.
    pub payload: Option<&'a P>,
}

/// A point that dereferences to `[f64]`. It keeps the points of its whole iteration alive.
#[derive(Clone)]
pub struct SharedPoint {
    values: Arc<[f64]>,
    range: Range<usize>,
}

impl Deref for SharedPoint {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.values[self.range.clone()]
    }
}

impl AsRef<[f64]> for SharedPoint {
    fn as_ref(&self) -> &[f64] {
        self
    }
}

impl<T: AsRef<[f64]> + ?Sized> PartialEq<T> for SharedPoint {
    fn eq(&self, other: &T) -> bool {
        **self == *other.as_ref()
    }
}

impl fmt::Debug for SharedPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

/// The ids and the points that are still to come.
#[derive(Clone, Debug)]
struct Rows {
    ids: Enumerate<vec::IntoIter<u64>>,
    values: Arc<[f64]>,
    n_objectives: usize,
}

impl Rows {
    fn of<P>(archive: &Archive<P>) -> Self {
        Self {
            ids: archive.ids().into_iter().enumerate(),
            values: archive.points().into(),
            n_objectives: archive.n_objectives().unwrap_or(0),
        }
    }

    fn entry<P>(
        &self,
        (row, id): (usize, u64),
        twins: &[u64],
        payload: impl FnMut(u64) -> Option<P>,
    ) -> Entry<P> {
        let range = row * self.n_objectives..(row + 1) * self.n_objectives;
        Entry::new(id, SharedPoint { values: Arc::clone(&self.values), range }, twins, payload)
    }
}

/// The members of an archive in order of arrival, with borrowed payloads.
#[derive(Debug)]
pub struct Iter<'a, P> {
    rows: Rows,
    archive: &'a Archive<P>,
}

impl<'a, P> Iter<'a, P> {
    fn entry(&self, row: (usize, u64)) -> Entry<&'a P> {
        self.rows.entry(row, self.archive.duplicates(row.1), |id| self.archive.payload(id))
    }
}

impl<P> Clone for Iter<'_, P> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), archive: self.archive }
    }
}

/// The members of an archive in order of arrival, with their payloads.
#[derive(Clone, Debug)]
pub struct IntoIter<P> {
    rows: Rows,
    archive: Archive<P>,
}

impl<P> IntoIter<P> {
    fn entry(&mut self, row: (usize, u64)) -> Entry<P> {
        let Archive { engine, payloads, .. } = &mut self.archive;
        let twins = engine.twins.get(&row.1).map_or(&[][..], Vec::as_slice);
        self.rows.entry(row, twins, |id| payloads.remove(&id))
    }
}

macro_rules! iterator {
    (<$($parameter:tt),+> $iterator:ty => $item:ty) => {
        impl<$($parameter),+> Iterator for $iterator {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.rows.ids.next().map(|row| self.entry(row))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.rows.ids.size_hint()
            }
        }

        impl<$($parameter),+> DoubleEndedIterator for $iterator {
            fn next_back(&mut self) -> Option<$item> {
                self.rows.ids.next_back().map(|row| self.entry(row))
            }
        }

        impl<$($parameter),+> ExactSizeIterator for $iterator {}

        impl<$($parameter),+> FusedIterator for $iterator {}
    };
}

iterator!(<'a, P> Iter<'a, P> => Entry<&'a P>);
iterator!(<P> IntoIter<P> => Entry<P>);

impl<P> Archive<P> {
    /// The members, in order of arrival. It takes O(n log n) to start, and then allocates only for
    /// twins. `for entry in archive` gives the payloads themselves.
    ///
    /// ```
    /// use pareto_archive::{Archive, Unbounded};
    ///
    /// let mut archive = Archive::new(Unbounded);
    /// archive.add_with(&[1.0, 2.0], Some(String::from("a design")), 0.0)?;
    /// for entry in &archive {
    ///     assert_eq!((entry.id, entry.point[1]), (0, 2.0));
    /// }
    /// let designs: Vec<String> = archive.into_iter().filter_map(|entry| entry.payload).collect();
    /// assert_eq!(designs, ["a design"]);
    /// # Ok::<(), pareto_archive::Error>(())
    /// ```
    pub fn iter(&self) -> Iter<'_, P> {
        Iter { rows: Rows::of(self), archive: self }
    }

    /// The member with this id, found in O(n). A twin is listed under its member.
    pub fn get(&self, id: u64) -> Option<Entry<&P>> {
        let members = &self.engine.members;
        let slot = members.slots().find(|&slot| members.id(slot) == id)?;
        let values = self.engine.space.oriented(members.point(slot));
        let point = SharedPoint { range: 0..values.len(), values: values.into() };
        Some(Entry::new(id, point, self.duplicates(id), |id| self.payload(id)))
    }

    /// Like [`iter`](Archive::iter), but allocates for each point.
    pub fn members(&self) -> impl ExactSizeIterator<Item = Member<'_, P>> {
        self.iter().map(|Entry { id, point, payload, .. }| Member {
            id,
            point: point.to_vec(),
            payload,
        })
    }
}

impl<'a, P> IntoIterator for &'a Archive<P> {
    type Item = Entry<&'a P>;
    type IntoIter = Iter<'a, P>;

    fn into_iter(self) -> Iter<'a, P> {
        self.iter()
    }
}

impl<P> IntoIterator for Archive<P> {
    type Item = Entry<P>;
    type IntoIter = IntoIter<P>;

    fn into_iter(self) -> IntoIter<P> {
        IntoIter { rows: Rows::of(&self), archive: self }
    }
}
