//! What the integration tests share: outside tables, PARI as an oracle, and random models.
//!
//! The tables and PARI are optional. A test that gets `None` for one returns at once.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::collections::HashMap;
use std::fmt::Debug;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::str::FromStr;

use ecrec::curve::{Curve, ModelChange, Point};
use rug::Rational;

/// One line of a table, by column name.
#[derive(Debug)]
pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn get<T: FromStr<Err: Debug>>(&self, column: &str) -> T {
        self.text(column).parse().unwrap()
    }

    /// The curve in the columns a1 to a6.
    pub fn curve(&self) -> Curve {
        Curve::new(["a1", "a2", "a3", "a4", "a6"].map(|a| self.get::<Rational>(a))).unwrap()
    }

    /// The points in the column `generators`, written `x y;x y`.
    pub fn generators(&self) -> Vec<Point> {
        let number = |text: &str| text.parse::<Rational>().unwrap();
        let pairs = self.text("generators").split(';').filter_map(|pair| pair.split_once(' '));
        pairs.map(|(x, y)| Point::new(number(x), number(y))).collect()
    }
}

/// A file in the folder of reference data (`$ECREC_REFERENCE/data`).
pub fn data(name: &str) -> Option<String> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join("shared");
    let folder = std::env::var_os("ECREC_REFERENCE").map_or_else(beside, PathBuf::from);
    let text = std::fs::read_to_string(folder.join("data").join(name));
    text.inspect_err(|_| eprintln!("skipped: no data/{name} in $ECREC_REFERENCE")).ok()
}

/// The rows of a CSV file with no quoting, in the folder of reference data.
pub fn table(name: &str) -> Option<Vec<Row>> {
    let text = data(name)?;
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let columns = lines.next()?;
    Some(lines.map(|cells| Row(columns.clone().zip(cells).collect())).collect())
}

/// The lines that PARI prints for `script`. The program is `$GP`, or else `gp`.
pub fn gp(script: &str) -> Option<Vec<String>> {
    let mut command = Command::new(std::env::var_os("GP").unwrap_or_else(|| "gp".into()));
    command.args(["-q", "-f", "-s", "256M"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let Ok(mut child) = command.spawn() else {
        eprintln!("skipped: no gp; set GP to its path");
        return None;
    };
    let mut input = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || writeln!(input, "{script}").unwrap());
        child.wait_with_output().unwrap()
    });
    Some(String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect())
}

/// The curve as PARI reads it.
pub fn gp_curve(curve: &Curve) -> String {
    format!("{:?}", curve.ainvs())
}

/// A change to a model that is, as a rule, neither integral nor minimal.
pub fn random_change(random: &mut fastrand::Rng) -> ModelChange {
    ModelChange::new([(); 4].map(|()| (random.i32(-500..500) | 1, random.i32(1..500))))
}

/// Whether the two agree to this relative error.
pub fn close(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected.abs()
}
