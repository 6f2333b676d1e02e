//! The edit list: a TOML file that names places by their coordinates.

use std::collections::BTreeMap;

use kurbo::{BezPath, Point};
use toml_edit::{Document, Item, TableLike, Value};

use crate::error::{Error, Result};
use crate::outline::{Builder, Outline, Seg};

/// The largest edit list, in bytes.
pub(crate) const MOST_BYTES: usize = 4 << 20;
/// The most `through` points, and the most `near` points, in one edit.
const MOST_POINTS: usize = 32;

/// The first four are those of version 1.
const OPERATIONS: [&str; 9] = ["pull", "round", "bulge", "fair", "line", "move", "delete", "corner", "smooth"];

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
}

/// What an edit replaced when it was made, and with what.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub was: Vec<Seg>,
    pub result: Vec<Seg>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Stretch { from: Point, to: Point, via: Option<Point> },
    Contour { at: Point },
    Point { at: Point },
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
    /// The line of each key, and under the empty key that of the edit.
    lines: BTreeMap<String, usize>,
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
        }
    }

    /// What the edit does, in plain words.
    pub fn description(&self) -> String {
        let place = |p: Point| format!("({}, {})", p.x, p.y);
        let what = match self.target {
            Target::Stretch { from, to, .. } => format!("the stretch from {} to {}", place(from), place(to)),
            Target::Contour { at } => format!("the contour at {}", place(at)),
            Target::Point { at } => format!("the point at {}", place(at)),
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
        };
        words + if self.twins { ", and its twins too" } else { "" }
    }

    /// Whether it is also made in other glyphs, wherever the same part occurs.
    pub fn has_twins(&self) -> bool {
        self.twins
    }

    /// Whether it records its result, and so gives the same shape on another fit.
    pub fn is_recorded(&self) -> bool {
        self.record.is_some()
    }

    pub(crate) fn line_of(&self, key: &str) -> usize {
        self.lines.get(key).or(self.lines.get("")).copied().unwrap_or(1)
    }

    pub(crate) fn error(&self, key: &str, cause: impl std::fmt::Display) -> Error {
        Error::Edit { line: self.line_of(key), cause: format!("glyph {:?}: {cause}", self.glyph) }
    }
}

/// One table of the file, with the line of each key.
struct Fields<'a> {
    table: &'a dyn TableLike,
    lines: BTreeMap<String, usize>,
}

fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).filter(|number| number.is_finite())
}

fn point(value: &Value) -> Option<Point> {
    let numbers: Vec<f64> = value.as_array()?.iter().map(number).collect::<Option<_>>()?;
    <[f64; 2]>::try_from(numbers)
        .ok()
        .filter(|pair| pair.iter().all(|v| v.abs() <= 32767.0))
        .map(|[x, y]| Point::new(x, y))
}

fn chain(value: &Value) -> Option<Vec<Seg>> {
    let data = value.as_str().filter(|data| data.chars().all(|c| "MLCZ0123456789., -".contains(c)))?;
    let outline = Outline::drawn(&BezPath::from_svg(data).ok()?, Builder::keeping_all());
    let is_sound = outline.in_range() && outline.contours.len() == 1 && outline.segments().all(|seg| !seg.is_point());
    outline.contours.into_iter().next().filter(|_| is_sound)
}

impl<'a> Fields<'a> {
    fn new(table: &'a dyn TableLike, start: usize, line_at: &dyn Fn(usize) -> usize) -> Self {
        let line = |(key, _): (&str, &Item)| {
            (key.to_owned(), line_at(table.key(key).and_then(|key| key.span()).map_or(start, |span| span.start)))
        };
        Self { table, lines: table.iter().map(line).chain([(String::new(), line_at(start))]).collect() }
    }

    fn error(&self, key: &str, cause: String) -> Error {
        Error::Edit { line: self.lines.get(key).unwrap_or(&self.lines[""]).to_owned(), cause }
    }

    fn only(&self, known: &[&str]) -> Result<()> {
        let unknown = self.table.iter().map(|entry| entry.0).find(|key| !known.contains(key));
        unknown.map_or(Ok(()), |key| {
            Err(self.error(key, format!("the key {key:?} is not known here; the keys are {}", known.join(", "))))
        })
    }

    fn optional<T>(&self, key: &str, form: &str, read: impl Fn(&Value) -> Option<T>) -> Result<Option<T>> {
        self.table
            .get(key)
            .map(|item| item.as_value().and_then(read).ok_or_else(|| self.error(key, format!("{key} must be {form}"))))
            .transpose()
    }

    fn required<T>(&self, key: &str, form: &str, read: impl Fn(&Value) -> Option<T>) -> Result<T> {
        self.optional(key, form, read)?.ok_or_else(|| self.error(key, format!("{key} is missing; it must be {form}")))
    }

    fn edit(self, version: i64) -> Result<Edit> {
        const PLACE: &str = "a place, as [x, y]";
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let between =
            |least: f64, most: f64| move |value: &Value| number(value).filter(|number| (least..=most).contains(number));
        let places = |key: &str| {
            let list =
                |value: &Value| value.as_array().filter(|list| list.len() <= MOST_POINTS)?.iter().map(point).collect();
            self.optional(key, &format!("a list of up to {MOST_POINTS} places, as [[x, y]]"), list)
                .map(Option::unwrap_or_default)
        };
        let (ops, form) = match version {
            1 => (&OPERATIONS[..4], "pull, round, bulge or fair; the others need version = 2"),
            _ => (&OPERATIONS[..], "pull, round, bulge, fair, line, move, delete, corner or smooth"),
        };
        let op = self.required("op", form, |value| text(value).filter(|op| ops.contains(&&**op)));
        let own: &[&str] = match op.as_deref() {
            Ok("pull") => &["from", "to", "via", "through", "near", "tension"],
            Ok("round") => &["from", "to", "via", "at"],
            Ok("bulge") => &["from", "to", "via", "amount"],
            Ok("fair") => &["from", "to", "via", "alpha"],
            Ok("line") => &["from", "to", "via"],
            Ok("move") => &["at", "to"],
            Ok(_) => &["at"],
            Err(_) => &["from", "to", "via", "through", "near", "tension", "at", "amount", "alpha"],
        };
        let newer: &[&str] = if version == 1 { &[] } else { &["twins", "twin_count", "was", "result"] };
        self.only(&[&["glyph", "op"], own, newer].concat())?;
        let operation = match op?.as_str() {
            "pull" => {
                let tension = self.optional("tension", "a number from -1000 to 1000", between(-1000.0, 1000.0))?;
                if tension.is_none() && !self.table.contains_key("through") && !self.table.contains_key("near") {
                    return Err(self.error("op", "pull needs through, near or tension".into()));
                }
                Operation::Pull {
                    through: places("through")?,
                    near: places("near")?,
                    tension: tension.map_or(0.0, f64::abs).max(1e-4),
                }
            }
            "round" => Operation::Round,
            "line" => Operation::Line,
            "move" => Operation::Move { to: self.required("to", PLACE, point)? },
            "delete" => Operation::Delete,
            "corner" => Operation::Corner,
            "smooth" => Operation::Smooth,
            "bulge" => {
                Operation::Bulge { amount: self.required("amount", "a number from -0.9 to 2", between(-0.9, 2.0))? }
            }
            _ => Operation::Fair {
                alpha: self.optional("alpha", "a number from -10 to 10", between(-10.0, 10.0))?.unwrap_or(0.0),
            },
        };
        let target = match self.optional("at", PLACE, point)? {
            _ if matches!(
                operation,
                Operation::Move { .. } | Operation::Delete | Operation::Corner | Operation::Smooth
            ) =>
            {
                Target::Point { at: self.required("at", PLACE, point)? }
            }
            Some(_) if ["from", "to", "via"].iter().any(|key| self.table.contains_key(key)) => {
                return Err(self.error("at", "give either at, for a whole contour, or from and to".into()));
            }
            Some(at) => Target::Contour { at },
            None => Target::Stretch {
                from: self.required("from", PLACE, point)?,
                to: self.required("to", PLACE, point)?,
                via: self.optional("via", PLACE, point)?,
            },
        };
        const CHAIN: &str = "one chain of lines and curves, as SVG path data";
        let record = match self.table.contains_key("was") || self.table.contains_key("result") {
            true => Some(Record {
                was: self.required("was", CHAIN, chain)?,
                result: self.required("result", CHAIN, chain)?,
            }),
            false => None,
        };
        Ok(Edit {
            twins: self.optional("twins", "true or false", Value::as_bool)?.unwrap_or(false),
            twin_count: self.optional("twin_count", "a whole number", |value| value.as_integer()?.try_into().ok())?,
            record,
            glyph: self.required("glyph", "a glyph name, or \"U+006F\"", text)?,
            operation,
            target,
            lines: self.lines,
        })
    }
}

pub(crate) fn parse(text: &str) -> Result<Vec<Edit>> {
    let ends: Vec<usize> = text.match_indices('\n').map(|end| end.0).collect();
    let line_at = |offset: usize| 1 + ends.partition_point(|&end| end < offset);
    let start = |span: Option<std::ops::Range<usize>>| span.map_or(0, |span| span.start);
    let document = Document::parse(text).map_err(|error| Error::Edit {
        line: line_at(start(error.span())),
        cause: error.message().trim().replace('\n', "; "),
    })?;
    let top = Fields::new(document.as_table(), 0, &line_at);
    let version = top.required("version", "1 or 2", Value::as_integer)?;
    if !(1..=2).contains(&version) {
        return Err(top.error(
            "version",
            format!("this is an edit list of version {version}, and this glyphfit reads versions 1 and 2"),
        ));
    }
    top.only(&["version", "edit"])?;
    let tables: Option<Vec<(&dyn TableLike, usize)>> = match document.get("edit") {
        None => Some(vec![]),
        Some(Item::ArrayOfTables(tables)) => {
            Some(tables.iter().map(|table| (table as &dyn TableLike, start(table.span()))).collect())
        }
        Some(item) => item.as_array().and_then(|list| {
            list.iter().map(|v| Some((v.as_inline_table()? as &dyn TableLike, start(v.span())))).collect()
        }),
    };
    let tables = tables.ok_or_else(|| top.error("edit", "each edit starts with [[edit]]".into()))?;
    tables.into_iter().map(|(table, start)| Fields::new(table, start, &line_at).edit(version)).collect()
}
