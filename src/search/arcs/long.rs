//! A search along arcs that may outlast its process, or be shared with other machines.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rug::Integer;

use super::{ArcSearch, Hit};
use crate::arith::matrix::Matrix;
use crate::context::Errand;
use crate::{Context, Error, Result};

/// The predicted time for each thread between two marks in the journal.
const SLICE_SECONDS: f64 = 0.5;

/// A shorter search is over before its arcs have reached another machine.
const SHARED_SECONDS: f64 = 0.2;

/// An [`ArcSearch`] with the arcs and lattices that it was made from.
pub struct LongSearch {
    pub search: ArcSearch,
    pub arcs: Vec<Matrix>,
    lattices: Vec<Matrix>,
    text: OnceLock<Arc<str>>,
}

impl LongSearch {
    pub fn new(arcs: Vec<Matrix>, lattices: Vec<Matrix>, context: &Context) -> Result<Self> {
        let search = ArcSearch::new(&arcs, &lattices, context)?;
        Ok(Self { search, arcs, lattices, text: OnceLock::new() })
    }

    /// The search that the text of an [`Errand`] describes.
    pub fn from_text(text: &str, context: &Context) -> Result<Self> {
        let row = |row: &str| -> Option<Vec<Integer>> {
            row.split_whitespace().map(|entry| Integer::from_str_radix(entry, 16).ok()).collect()
        };
        let matrix = |line: &str| {
            let rows: Vec<_> = line.split_terminator(';').map(row).collect::<Option<_>>()?;
            rows.iter().all(|row| row.len() == rows[0].len()).then(|| Matrix::from_rows(rows))
        };
        let list = |lines: &str| lines.lines().map(matrix).collect::<Option<Vec<_>>>();
        let lists = text.split_once('|').and_then(|(arcs, bases)| list(arcs).zip(list(bases)));
        let (arcs, lattices) = lists.ok_or_else(|| Error::Invalid("not a search".into()))?;
        Self::new(arcs, lattices, context)
    }

    /// The arcs and then the lattices, in hexadecimal, with a line for each matrix.
    fn text(&self) -> &Arc<str> {
        let row = |row: &[Integer]| {
            row.iter().map(|entry| entry.to_string_radix(16) + " ").collect::<String>() + ";"
        };
        let line = |matrix: &Matrix| matrix.rows().map(row).collect::<String>() + "\n";
        let list = |matrices: &[Matrix]| matrices.iter().map(line).collect::<String>();
        self.text.get_or_init(|| format!("{}|{}", list(&self.arcs), list(&self.lattices)).into())
    }

    /// Those of the `jobs` that have a candidate: the answer to an [`Errand`].
    pub fn sift(&self, depth: u32, mut jobs: Range<u64>, context: &Context) -> Result<Vec<u64>> {
        let mut suspects = Vec::new();
        while let Some(hit) = self.search.search(depth, &mut jobs, |_| Some(()), context)? {
            suspects.push(hit.job);
            jobs.start = hit.job + 1;
        }
        Ok(suspects)
    }

    /// As [`ArcSearch::search`], and with the same hit. Jobs that the context's journal has seen
    /// are skipped, and its crew sifts the others.
    pub fn run<T: Send>(
        &self,
        depth: u32,
        jobs: &mut Range<u64>,
        accept: impl Fn(&[Integer]) -> Option<T> + Sync,
        context: &Context,
    ) -> Result<Option<Hit<T>>> {
        let (seconds, count) = (self.search.seconds(depth), self.search.jobs(depth)?.end);
        let job_seconds = seconds / count as f64;
        let bookmark = context.bookmark(|| seconds, || ("arcs", self.text(), depth, count));
        let slice = (SLICE_SECONDS * context.threads() as f64 / job_seconds).ceil() as u64;
        let mut start = bookmark.position().clamp(jobs.start, jobs.end);
        let mut outcome = Ok(None);
        loop {
            context.work(job_seconds * (start - jobs.start) as f64);
            jobs.start = start;
            bookmark.write(start, String::new);
            if jobs.is_empty() || !matches!(outcome, Ok(None)) {
                return outcome;
            }
            context.check()?;
            let crew = context.crew().filter(|_| seconds >= SHARED_SECONDS);
            let errand =
                || Errand { text: self.text().clone(), depth, jobs: jobs.clone(), job_seconds };
            let own = crew.map(|crew| crew(errand())).transpose()?.flatten();
            let mut own = own.unwrap_or(start..jobs.end.min(start.saturating_add(slice)));
            outcome = self.search.search(depth, &mut own, &accept, context);
            start = own.start.clamp(start, jobs.end);
        }
    }
}
