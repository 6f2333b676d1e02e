//! The edits of an edit list, which name places by their coordinates.

use std::collections::BTreeMap;
use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};

use crate::error::Error;
use crate::outline::Seg;
use crate::outline::flip::Flip;

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Pull { through: Vec<Point>, near: Vec<Point>, tension: f64 },
    Round,
    Bulge { amount: f64 },
    Fair { alpha: f64 },
    Line,
    Move { to: Point },
    Delete,
    Corner,
    Smooth,
    Add,
    Remove,
    Bracket,
    Copy(GoodPart),
    Build(Assembly),
    Space(Bearings),
}

/// What is copied.
#[derive(Clone, Debug)]
pub(crate) struct GoodPart {
    pub glyph: String,
    pub target: Target,
    /// The part as it was when the edit was made. A stretch has the segment on either side with it.
    pub shape: Option<Vec<Seg>>,
    /// `None` is the mirror image that fits best.
    pub mirror: Option<Flip>,
    /// How far a near twin may differ, in thousandths of the em.
    pub within: f64,
}

/// What a glyph is built from.
#[derive(Clone, Debug)]
pub(crate) struct Assembly {
    pub parts: Vec<String>,
    /// Where each part goes. If it is empty, places are found for them.
    pub offsets: Vec<Vec2>,
    pub keep_accents: bool,
}

/// One or two of them are given.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bearings {
    pub left: Option<f64>,
    pub right: Option<f64>,
    pub advance: Option<f64>,
}

/// What an edit replaced when it was made, and with what.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub was: Vec<Seg>,
    /// It is empty for a contour that was removed.
    pub result: Vec<Seg>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Stretch { from: Point, to: Point, via: Option<Point> },
    Contour { at: Point },
    Segment { at: Point },
    Point { at: Point },
    Glyph,
}

impl Target {
    fn places(&mut self) -> Vec<&mut Point> {
        match self {
            Self::Stretch { from, to, via } => [from, to].into_iter().chain(via).collect(),
            Self::Contour { at } | Self::Segment { at } | Self::Point { at } => vec![at],
            Self::Glyph => vec![],
        }
    }
}

/// One entry of an edit list.
#[derive(Clone, Debug)]
pub struct Edit {
    pub(crate) glyph: String,
    pub(crate) operation: Operation,
    pub(crate) target: Target,
    /// Whether it is made wherever the same part occurs.
    pub(crate) twins: bool,
    /// How many such places there were.
    pub(crate) twin_count: Option<usize>,
    pub(crate) record: Option<Record>,
    /// The em that its lengths are for, if its list says.
    pub(crate) em: Option<u16>,
    /// The line of each key, and under the empty key that of the edit.
    pub(super) lines: BTreeMap<String, usize>,
    /// The name of the list, if it was read from a file.
    pub(crate) file: Option<Arc<str>>,
}

impl Edit {
    /// The glyph's name or character, as the list gives it.
    pub fn glyph(&self) -> &str {
        &self.glyph
    }

    /// The line at which the edit starts, from 1.
    pub fn line(&self) -> usize {
        self.line_of("")
    }

    /// The operation in a word or two, such as `bulge 0.2`.
    pub fn label(&self) -> String {
        match self.operation {
            Operation::Pull { .. } => "pull".into(),
            Operation::Round => "round".into(),
            Operation::Bulge { amount } => format!("bulge {amount}"),
            Operation::Fair { alpha } => format!("fair {alpha}"),
            Operation::Line => "line".into(),
            Operation::Move { .. } => "move".into(),
            Operation::Delete => "delete".into(),
            Operation::Corner => "corner".into(),
            Operation::Smooth => "smooth".into(),
            Operation::Add => "add".into(),
            Operation::Remove => "remove".into(),
            Operation::Bracket => "bracket".into(),
            Operation::Copy(_) => "copy".into(),
            Operation::Build(_) => "build".into(),
            Operation::Space(_) => "space".into(),
        }
    }

    /// What the edit does, in plain words.
    pub fn description(&self) -> String {
        let place = |p: Point| format!("({}, {})", p.x, p.y);
        let what = match self.target {
            Target::Stretch { from, to, .. } => format!("the stretch from {} to {}", place(from), place(to)),
            Target::Contour { at } => format!("the contour at {}", place(at)),
            Target::Point { at } => format!("the point at {}", place(at)),
            Target::Segment { at } => format!("the segment at {}", place(at)),
            Target::Glyph => "the glyph".into(),
        };
        let words = match &self.operation {
            Operation::Pull { through, near, .. } => match (through.first(), near.first()) {
                (Some(&p), _) => format!("Pull {what} through {}", place(p)),
                (None, Some(&p)) => format!("Pull {what} towards {}", place(p)),
                (None, None) => format!("Tighten {what}"),
            },
            Operation::Round => format!("Make {what} round"),
            Operation::Bulge { amount } => {
                format!("Make {what} {:.0}% {}", 100.0 * amount.abs(), if *amount < 0.0 { "flatter" } else { "fuller" })
            }
            Operation::Fair { .. } => format!("Even out the curvature of {what}"),
            Operation::Line => format!("Make {what} a line"),
            Operation::Move { to } => format!("Move {what} to {}", place(*to)),
            Operation::Delete => format!("Delete {what}"),
            Operation::Corner => format!("Make {what} a corner"),
            Operation::Smooth => format!("Make {what} smooth"),
            Operation::Add => format!("Add {what}"),
            Operation::Remove => format!("Remove {what}"),
            Operation::Bracket => format!("Make {what} a bracket"),
            Operation::Copy(good) => format!("Copy a part of {} over {what}", good.glyph),
            Operation::Build(Assembly { parts, keep_accents, .. }) => {
                format!(
                    "Build {what} from {}{}",
                    parts.join(" and "),
                    if *keep_accents { " and its own accents" } else { "" }
                )
            }
            &Operation::Space(Bearings { left, right, advance }) => {
                let named = [("left bearing", left), ("right bearing", right), ("advance", advance)];
                let given = named.into_iter().filter_map(|(name, value)| Some(format!("the {name} to {}", value?)));
                format!("Set {}", Vec::from_iter(given).join(" and "))
            }
        };
        words + if self.twins { ", and its twins too" } else { "" }
    }

    /// Whether it is also made in other glyphs, wherever the same part occurs.
    pub fn has_twins(&self) -> bool {
        self.twins
    }

    /// Whether it records its result, and so gives the same shape on another fit.
    pub fn is_recorded(&self) -> bool {
        self.record.is_some() || matches!(&self.operation, Operation::Copy(good) if good.shape.is_some())
    }

    /// The edit as it applies to a font of this `em`. Unless its list names an em, its lengths are for that of the
    /// `source`.
    pub(crate) fn on_em(&self, em: u16, source: u16) -> Self {
        let factor = f64::from(em) / f64::from(self.em.unwrap_or(source));
        let mut edit = Self { em: Some(em), ..self.clone() };
        let mut places = edit.target.places();
        let mut chains =
            Vec::from_iter(edit.record.iter_mut().flat_map(|record| [&mut record.was, &mut record.result]));
        match &mut edit.operation {
            Operation::Pull { through, near, .. } => places.extend(through.iter_mut().chain(near)),
            Operation::Move { to } => places.push(to),
            Operation::Copy(good) => {
                places.extend(good.target.places());
                chains.extend(&mut good.shape);
            }
            Operation::Build(assembly) => {
                assembly.offsets.iter_mut().for_each(|offset| *offset = (*offset * factor).round())
            }
            Operation::Space(Bearings { left, right, advance }) => {
                [left, right, advance].into_iter().flatten().for_each(|length| *length *= factor);
            }
            _ => {}
        }
        places.extend(chains.into_iter().flatten().flat_map(|seg| &mut seg.p));
        places.into_iter().for_each(|place| *place = Affine::scale(factor) * *place);
        edit
    }

    pub(crate) fn line_of(&self, key: &str) -> usize {
        self.lines.get(key).or(self.lines.get("")).copied().unwrap_or(1)
    }

    pub(crate) fn error(&self, key: &str, cause: impl std::fmt::Display) -> Error {
        Error::Edit { line: self.line_of(key), cause: format!("glyph {:?}: {cause}", self.glyph) }
    }

    /// A warning that names the list, the line and the glyph.
    pub(crate) fn warning(&self, doubt: impl std::fmt::Display) -> String {
        let file = self.file.as_ref().map_or(String::new(), |file| format!("{file}: "));
        format!("{file}{}", self.error("", doubt))
    }
}
