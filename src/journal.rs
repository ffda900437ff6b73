//! How far the long parts of a computation have got, so that a later one can go on from there.
//!
//! Every computation takes the same steps on every run. So it is resumed by running it again: each
//! long sum or search finds its mark, under a key made of all that it depends on, and skips what
//! is done. A mark of other work, or of another version's, has another key and is never read.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::locked;

/// Work that is predicted to be shorter is done again.
const LEAST_SECONDS: f64 = 0.02;

/// The part of one sum or search that is done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// The first term, job or tile that is left. It only grows.
    pub position: u64,
    /// What was gathered before it, as words.
    pub state: String,
}

/// What the strategy expects, in predicted seconds of one core.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outlook {
    /// The step in hand.
    pub activity: &'static str,
    pub done: f64,
    /// `None` while nothing tells how high the generator is.
    pub left: Option<f64>,
}

/// Shared between a computation and whoever saves or shows its progress.
#[derive(Default)]
pub struct Journal {
    marks: Mutex<BTreeMap<u128, Mark>>,
    outlook: Mutex<Outlook>,
    /// The predicted nanoseconds of the work done since the outlook was set.
    worked: AtomicU64,
}

impl Journal {
    pub fn new(marks: BTreeMap<u128, Mark>) -> Self {
        Self { marks: marks.into(), ..Self::default() }
    }

    pub fn marks(&self) -> BTreeMap<u128, Mark> {
        locked(&self.marks).clone()
    }

    /// The last outlook, moved on by the work done since. A step that overruns its prediction
    /// always has a twentieth left.
    pub fn outlook(&self) -> Outlook {
        let Outlook { activity, done, left } = *locked(&self.outlook);
        let worked = 1e-9 * self.worked.load(Ordering::Relaxed) as f64;
        let left = left.map(|left| (left - worked).max(left.max(worked) / 20.0));
        Outlook { activity, done: done + worked, left }
    }

    pub(crate) fn expect(&self, outlook: Outlook) {
        *locked(&self.outlook) = outlook;
        self.worked.store(0, Ordering::Relaxed);
    }

    pub(crate) fn work(&self, seconds: f64) {
        self.worked.fetch_add((1e9 * seconds) as u64, Ordering::Relaxed);
    }
}

/// The place of one piece of work in a journal, or nowhere.
pub struct Bookmark<'a>(Option<(&'a Journal, u128)>);

impl<'a> Bookmark<'a> {
    /// The place of the `work`, which must name its kind and all that its outcome depends on.
    /// Neither closure runs without a journal.
    pub(crate) fn new<W: Hash>(
        journal: Option<&'a Journal>,
        seconds: impl FnOnce() -> f64,
        work: impl FnOnce() -> W,
    ) -> Self {
        Self(journal.filter(|_| seconds() >= LEAST_SECONDS).map(|journal| (journal, key(&work()))))
    }

    /// Where the work stopped, if it was begun.
    pub fn read(&self) -> Option<Mark> {
        self.0.and_then(|(journal, key)| locked(&journal.marks).get(&key).cloned())
    }

    /// The first part that is left; 0 if the work was not begun.
    pub fn position(&self) -> u64 {
        self.read().map_or(0, |mark| mark.position)
    }

    pub fn write(&self, position: u64, state: impl FnOnce() -> String) {
        if let Some((journal, key)) = self.0.filter(|_| position > self.position()) {
            locked(&journal.marks).insert(key, Mark { position, state: state() });
        }
    }
}

/// The FNV-1a hash of 128 bits, which unlike the standard one is the same in every process.
fn key(work: &impl Hash) -> u128 {
    struct Fnv(u128);

    impl Hasher for Fnv {
        fn write(&mut self, bytes: &[u8]) {
            for &byte in bytes {
                self.0 = (self.0 ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b);
            }
        }

        fn finish(&self) -> u64 {
            self.0 as u64
        }
    }

    let mut hasher = Fnv(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d);
    work.hash(&mut hasher);
    hasher.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The published test vector for the one byte "a".
    #[test]
    fn keys_are_fnv() {
        assert_eq!(key(&b'a'), 0xd228_cb69_6f1a_8caf_7891_2b70_4e4a_8964);
    }

    #[test]
    fn a_mark_only_moves_on_and_belongs_to_its_work() {
        let journal = Journal::default();
        let place = |seconds: f64, work: u32| Bookmark::new(Some(&journal), || seconds, || work);
        place(1.0, 7).write(5, || "five".into());
        place(1.0, 7).write(3, || "three".into());
        place(0.0, 8).write(9, String::new);
        assert_eq!(place(1.0, 7).read(), Some(Mark { position: 5, state: "five".into() }));
        assert_eq!((place(1.0, 8).position(), journal.marks().len()), (0, 1));
    }

    #[test]
    fn work_moves_the_outlook_but_never_ends_it() {
        let journal = Journal::default();
        journal.expect(Outlook { activity: "sum", done: 1.0, left: Some(4.0) });
        journal.work(1.0);
        assert_eq!(journal.outlook(), Outlook { activity: "sum", done: 2.0, left: Some(3.0) });
        journal.work(9.0);
        assert_eq!(journal.outlook().left, Some(0.5));
    }
}
