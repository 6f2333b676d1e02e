//! The figures that the tests hold, which `tests/quality.csv` stores. They can only get better.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::case::Result;
use super::figures::Figures;

pub const FILE: &str = "tests/quality.csv";

/// A figure, and how much worse than its held value a measurement may be. That room covers the few glyphs that any
/// change to the fitter moves either way. It does not add up over changes, since the held value stays.
struct Rule {
    name: &'static str,
    of: fn(&Figures) -> f64,
    more_is_better: bool,
    /// The room is this share of the held value, plus `margin`.
    share: f64,
    margin: f64,
}

const fn at_most(name: &'static str, share: f64, margin: f64, of: fn(&Figures) -> f64) -> Rule {
    Rule { name, of, more_is_better: false, share, margin }
}

const fn at_least(name: &'static str, margin: f64, of: fn(&Figures) -> f64) -> Rule {
    Rule { name, of, more_is_better: true, share: 0.0, margin }
}

const RULES: [Rule; 12] = [
    at_most("points", 0.01, 0.0, |figures| figures.points),
    at_most("bytes", 0.01, 0.0, |figures| figures.bytes),
    at_most("kinks", 0.0, 2.0, |figures| figures.kinks as f64),
    at_most("missed_extrema", 0.0, 2.0, |figures| figures.missed_extrema as f64),
    at_least("corners_kept", 0.01, |figures| figures.corners_kept),
    at_least("edges_kept", 0.02, |figures| figures.edges_kept),
    at_most("corners_invented", 0.05, 0.03, |figures| figures.corners_invented),
    at_most("from_design", 0.02, 0.005, |figures| figures.from_design),
    at_least("twins", 0.03, |figures| figures.consistency.twins),
    at_least("stems", 0.03, |figures| figures.consistency.stems),
    at_least("heights", 0.03, |figures| figures.consistency.heights),
    at_least("mirror", 0.03, |figures| figures.consistency.mirror),
];

impl Rule {
    fn named(name: &str) -> &'static Self {
        RULES.iter().find(|rule| rule.name == name).unwrap_or_else(|| panic!("{FILE}: there is no figure {name}"))
    }

    /// How much better `value` is than `other`.
    fn gain(&self, value: f64, other: f64) -> f64 {
        if self.more_is_better { value - other } else { other - value }
    }
}

/// One figure of one case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub case: String,
    pub figure: String,
    /// What the tests demand.
    pub held: f64,
    /// The best that any release reached, or `held` if that is as good.
    pub best: f64,
    /// The release that reached `best`, for as long as `held` falls short of it.
    pub best_in: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Held(pub Vec<Row>);

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

impl Held {
    pub fn parse(text: &[u8]) -> Result<Self> {
        Ok(Self(csv::Reader::from_reader(text).deserialize().collect::<csv::Result<_>>()?))
    }

    pub fn load() -> Result<Self> {
        Self::parse(&std::fs::read(in_project(FILE))?)
    }

    pub fn store(&self) -> Result<()> {
        let mut writer = csv::Writer::from_path(in_project(FILE))?;
        self.0.iter().try_for_each(|row| writer.serialize(row))?;
        Ok(writer.flush()?)
    }

    pub fn cases(&self) -> Vec<String> {
        self.0.chunk_by(|a, b| a.case == b.case).map(|rows| rows[0].case.clone()).collect()
    }

    /// A line for each figure of a case that is worse than it may be. One that could not be measured is worse.
    pub fn breaches(&self, case: &str, figures: &Figures) -> Vec<String> {
        let breach = |row: &Row| {
            let rule = Rule::named(&row.figure);
            let (found, room) = ((rule.of)(figures), rule.share * row.held + rule.margin);
            let holds = rule.gain(found, row.held) >= -room;
            (!holds).then(|| format!("{case}: {} is {found:.3}, and {} is held", row.figure, row.held))
        };
        self.0.iter().filter(|row| row.case == case).filter_map(breach).collect()
    }

    /// Takes over each figure that is better than its row, and adds those that have none. The figures of an earlier
    /// `release` can only raise `best`.
    pub fn tighten(&mut self, case: &str, figures: &Figures, release: Option<&str>) {
        for rule in &RULES {
            let found = ((rule.of)(figures) * 1000.0).round() / 1000.0;
            let Some(row) = self.0.iter_mut().find(|row| row.case == case && row.figure == rule.name) else {
                if release.is_none() && !found.is_nan() {
                    let (case, figure) = (case.into(), rule.name.into());
                    self.0.push(Row { case, figure, held: found, best: found, best_in: None });
                }
                continue;
            };
            if release.is_none() && rule.gain(found, row.held) > 0.0 {
                row.held = found;
            }
            if rule.gain(found, row.best) > 0.0 {
                (row.best, row.best_in) = (found, release.map(String::from));
            }
            if row.held == row.best {
                row.best_in = None;
            }
        }
    }

    /// A line for each row of an earlier version of the file that is now looser, or gone.
    pub fn loosened_since(&self, earlier: &Self) -> Vec<String> {
        let is_kept = |old: &Row| {
            let rule = Rule::named(&old.figure);
            let row = self.0.iter().find(|row| row.case == old.case && row.figure == old.figure);
            row.is_some_and(|row| rule.gain(row.held, old.held) >= 0.0 && rule.gain(row.best, old.best) >= 0.0)
        };
        let line = |old: &Row| format!("{}: {} was held at {}, best {}", old.case, old.figure, old.held, old.best);
        earlier.0.iter().filter(|old| !is_kept(old)).map(line).collect()
    }
}
