//! An ordered list with cheap insertion anywhere: a B+ tree of two levels.
//!
//! The entries lie in sorted chunks, and one array holds each chunk's last key. A search is two binary
//! searches, and a change shifts the entries of one chunk. A full chunk is halved, which also shifts
//! the array of chunks, but that happens once in 64 insertions at most.

/// Entries in a chunk: a search stays in a few cache lines, and a shift within a page.
const CHUNK: usize = 128;
const STRIDE: usize = 8;
/// About as many chunks as stay in the second-level cache beside an archive's other data.
const CHUNKS_IN_CACHE: usize = 64;

/// Entries by rising key, in chunks: a B+ tree of two levels. No chunk is empty.
#[derive(Clone, Debug)]
pub(crate) struct SortedList<K, V> {
    /// The last key of each chunk.
    lasts: Vec<K>,
    chunks: Vec<Vec<(K, V)>>,
    /// Emptied chunks, kept so that a list of steady size does not allocate.
    spare: Vec<Vec<(K, V)>>,
}

/// An entry's place, or the end of the list. Any change to the list outdates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    chunk: usize,
    entry: usize,
}

impl<K, V> Default for SortedList<K, V> {
    fn default() -> Self {
        Self { lasts: Vec::new(), chunks: Vec::new(), spare: Vec::new() }
    }
}

impl<K: Copy + PartialOrd, V: Copy> SortedList<K, V> {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (K, V)> {
        self.chunks.iter().flatten().copied()
    }

    /// The entry at index `rank`. It takes one step for each chunk.
    pub fn nth(&self, mut rank: usize) -> Option<(K, V)> {
        for entries in &self.chunks {
            match entries.get(rank) {
                Some(&entry) => return Some(entry),
                None => rank -= entries.len(),
            }
        }
        None
    }

    /// The first entry whose key is not less than `key`.
    #[inline]
    pub fn seek(&self, key: K) -> Place {
        let chunk = self.lasts.partition_point(|last| *last < key);
        let Some(entries) = self.chunks.get(chunk) else { return Place { chunk, entry: 0 } };
        if self.chunks.len() < CHUNKS_IN_CACHE {
            return Place { chunk, entry: entries.partition_point(|entry| entry.0 < key) };
        }
        // In a list too large for the cache, each step of a binary search waits for memory. Two
        // linear passes, over every eighth entry and then within one run, wait only twice.
        let start =
            STRIDE * entries.chunks_exact(STRIDE).filter(|run| run[STRIDE - 1].0 < key).count();
        let run = entries[start..].iter().take(STRIDE - 1);
        Place { chunk, entry: start + run.filter(|entry| entry.0 < key).count() }
    }

    #[inline]
    pub fn get(&self, place: Place) -> Option<(K, V)> {
        self.chunks.get(place.chunk).map(|entries| entries[place.entry])
    }

    /// The entry just before a place.
    #[inline]
    pub fn before(&self, place: Place) -> Option<(K, V)> {
        match place.entry.checked_sub(1) {
            Some(entry) => Some(self.chunks[place.chunk][entry]),
            None => self.chunks[place.chunk.checked_sub(1)?].last().copied(),
        }
    }

    /// The last entry whose key is at most `key`, given the place that `seek(key)` found.
    #[inline]
    pub fn at_or_before(&self, place: Place, key: K) -> Option<(K, V)> {
        self.get(place).filter(|entry| entry.0 == key).or_else(|| self.before(place))
    }

    /// The place after that of an entry.
    #[inline]
    pub fn next(&self, place: Place) -> Place {
        self.settled(Place { entry: place.entry + 1, ..place })
    }

    #[inline]
    fn settled(&self, place: Place) -> Place {
        if place.entry < self.chunks[place.chunk].len() {
            place
        } else {
            Place { chunk: place.chunk + 1, entry: 0 }
        }
    }

    /// Inserts before `place`, which must keep the order, and returns the new entry's place.
    #[inline]
    pub fn insert(&mut self, place: Place, key: K, value: V) -> Place {
        let Place { mut chunk, mut entry } = place;
        if self.chunks.is_empty() {
            // Growing from nothing by doubling would be much of a short list's time.
            self.chunks.push(self.spare.pop().unwrap_or_else(|| Vec::with_capacity(2 * STRIDE)));
            self.lasts.push(key);
        } else if chunk == self.chunks.len() {
            chunk -= 1;
            entry = self.chunks[chunk].len();
            self.lasts[chunk] = key;
        }
        self.chunks[chunk].insert(entry, (key, value));
        if self.chunks[chunk].len() == CHUNK {
            self.split(chunk);
            return Place { chunk: chunk + entry / (CHUNK / 2), entry: entry % (CHUNK / 2) };
        }
        Place { chunk, entry }
    }

    #[cold]
    fn split(&mut self, chunk: usize) {
        let mut upper = self.spare.pop().unwrap_or_else(|| Vec::with_capacity(CHUNK));
        upper.extend(self.chunks[chunk].drain(CHUNK / 2..));
        self.lasts.insert(chunk, self.chunks[chunk][CHUNK / 2 - 1].0);
        self.chunks.insert(chunk + 1, upper);
    }

    /// Removes an entry, and returns the place of the one after it.
    #[inline]
    pub fn remove(&mut self, place: Place) -> Place {
        let entries = &mut self.chunks[place.chunk];
        entries.remove(place.entry);
        let Some(last) = entries.last() else {
            self.lasts.remove(place.chunk);
            self.spare.push(self.chunks.remove(place.chunk));
            return place;
        };
        self.lasts[place.chunk] = last.0;
        self.settled(place)
    }

    /// Overwrites an entry with one that keeps the order.
    #[inline]
    pub fn replace(&mut self, place: Place, key: K, value: V) {
        let entries = &mut self.chunks[place.chunk];
        entries[place.entry] = (key, value);
        self.lasts[place.chunk] = entries[entries.len() - 1].0;
    }

    pub fn is_consistent(&self) -> bool {
        let lasts = self.chunks.iter().map(|entries| entries.last().map(|entry| entry.0));
        lasts.eq(self.lasts.iter().copied().map(Some)) && self.iter().is_sorted_by(|a, b| a.0 < b.0)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_matches_a_tree_set_while_chunks_split_and_empty() {
        let (mut list, mut set) = (SortedList::default(), BTreeSet::new());
        let mut random = fastrand::Rng::with_seed(1);
        // Past `CHUNKS_IN_CACHE` chunks, the search takes its other path.
        for _ in 0..10_000 {
            let key = random.u32(..50_000);
            let place = list.seek(key);
            assert_eq!(
                list.before(place).map(|entry| entry.0),
                set.range(..key).next_back().copied()
            );
            if set.insert(key) {
                let place = list.insert(place, key, ());
                assert_eq!(list.get(place), Some((key, ())));
            }
        }
        assert!(list.is_consistent() && list.chunks.len() > CHUNKS_IN_CACHE);
        let mut keys = Vec::from_iter(set.clone());
        random.shuffle(&mut keys);
        for key in keys {
            set.remove(&key);
            let next = list.remove(list.seek(key));
            assert_eq!(list.get(next).map(|entry| entry.0), set.range(key..).next().copied());
        }
        assert!(list.chunks.is_empty());
    }
}
