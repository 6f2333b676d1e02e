//! Reads an edit list, which is a TOML file.

use std::collections::BTreeMap;

use kurbo::{BezPath, Point};
use toml_edit::{Document, Item, TableLike, Value};

use super::edits::{Assembly, Bearings, Edit, GoodPart, Operation, Record, Target};
use crate::error::{Error, Result};
use crate::font::rescale::EMS;
use crate::outline::flip::Flip;
use crate::outline::{Builder, Outline, Seg};

/// The latest version. All earlier ones are read too.
const VERSION: i64 = 4;
/// The version that brought the key `em`.
pub(crate) const EM_SINCE: i64 = 4;
/// The largest edit list, in bytes.
pub(crate) const MOST_BYTES: usize = 4 << 20;
/// The most items of a list in one edit.
const MOST_ITEMS: usize = 32;
/// Thousandths of the em by which near twins may differ, unless an edit says otherwise. The serifs of one fit differ by
/// less, and those of capitals from those of small letters by more.
const USUAL_LIKENESS: f64 = 12.0;

const PLACE: &str = "a place, as [x, y]";
const CHAIN: &str = "one chain of lines and curves, as SVG path data";
const GLYPH: &str = "a glyph name, or \"U+006F\"";

/// An operation as a list writes it.
struct OpSyntax {
    op: &'static str,
    /// The version that brought it.
    since: i64,
    keys: &'static [&'static str],
}

const SYNTAXES: [OpSyntax; 15] = [
    OpSyntax { op: "pull", since: 1, keys: &["from", "to", "via", "through", "near", "tension"] },
    OpSyntax { op: "round", since: 1, keys: &["from", "to", "via", "at"] },
    OpSyntax { op: "bulge", since: 1, keys: &["from", "to", "via", "amount"] },
    OpSyntax { op: "fair", since: 1, keys: &["from", "to", "via", "alpha"] },
    OpSyntax { op: "line", since: 2, keys: &["from", "to", "via"] },
    OpSyntax { op: "move", since: 2, keys: &["at", "to"] },
    OpSyntax { op: "delete", since: 2, keys: &["at"] },
    OpSyntax { op: "corner", since: 2, keys: &["at"] },
    OpSyntax { op: "smooth", since: 2, keys: &["at"] },
    OpSyntax { op: "add", since: 3, keys: &["at"] },
    OpSyntax { op: "remove", since: 3, keys: &["at"] },
    OpSyntax { op: "bracket", since: 3, keys: &["from", "to", "via", "at"] },
    OpSyntax { op: "copy", since: 3, keys: &COPY_KEYS },
    OpSyntax { op: "build", since: 3, keys: &["parts", "offsets", "keep_accents"] },
    OpSyntax { op: "space", since: 3, keys: &["left", "right", "advance"] },
];

const COPY_KEYS: [&str; 12] = [
    "from",
    "to",
    "via",
    "at",
    "source",
    "source_from",
    "source_to",
    "source_via",
    "source_at",
    "source_shape",
    "mirror",
    "within",
];

/// What any edit of an outline may have, from version 2 on.
const OUTLINE_KEYS: [&str; 4] = ["twins", "twin_count", "was", "result"];

/// The version that brought an operation.
#[cfg(feature = "cli")]
pub(crate) fn version_of(op: &str) -> Option<i64> {
    SYNTAXES.iter().find(|syntax| syntax.op == op).map(|syntax| syntax.since)
}

/// One table of the file, with the line of each key.
struct Fields<'a> {
    table: &'a dyn TableLike,
    lines: BTreeMap<String, usize>,
}

fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|integer| integer as f64)).filter(|number| number.is_finite())
}

fn between(least: f64, most: f64) -> impl Fn(&Value) -> Option<f64> {
    move |value| number(value).filter(|number| (least..=most).contains(number))
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned)
}

fn list<T>(read: fn(&Value) -> Option<T>) -> impl Fn(&Value) -> Option<Vec<T>> {
    move |value| value.as_array().filter(|list| list.len() <= MOST_ITEMS)?.iter().map(read).collect()
}

fn mirror(value: &Value) -> Option<Flip> {
    ["none", "x", "y", "both"]
        .into_iter()
        .zip(Flip::ALL)
        .find(|&(name, _)| value.as_str() == Some(name))
        .map(|(_, flip)| flip)
}

fn point(value: &Value) -> Option<Point> {
    let numbers: Vec<f64> = value.as_array()?.iter().map(number).collect::<Option<_>>()?;
    <[f64; 2]>::try_from(numbers)
        .ok()
        .filter(|pair| pair.iter().all(|value| value.abs() <= 32767.0))
        .map(|[x, y]| Point::new(x, y))
}

fn chain(value: &Value) -> Option<Vec<Seg>> {
    let data = value.as_str().filter(|data| data.chars().all(|c| "MLCZ0123456789., -".contains(c)))?;
    let outline = Outline::drawn(&BezPath::from_svg(data).ok()?, Builder::keeping_all());
    let is_sound = outline.in_range() && outline.contours.len() == 1 && outline.segments().all(|seg| !seg.is_point());
    if is_sound { outline.contours.into_iter().next() } else { None }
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

    fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    fn places(&self, key: &str) -> Result<Vec<Point>> {
        let form = format!("a list of up to {MOST_ITEMS} places, as [[x, y]]");
        self.optional(key, &form, list(point)).map(Option::unwrap_or_default)
    }

    fn flag(&self, key: &str) -> Result<bool> {
        Ok(self.optional(key, "true or false", Value::as_bool)?.unwrap_or(false))
    }

    /// The operation, if the version has it, and the edit has no key that it lacks.
    fn syntax(&self, version: i64) -> Result<&'static OpSyntax> {
        let offered = || SYNTAXES.iter().filter(|syntax| syntax.since <= version);
        let shared: &[&str] = if version > 1 { &OUTLINE_KEYS } else { &[] };
        let op = self.table.get("op").and_then(Item::as_str);
        let Some(syntax) = SYNTAXES.iter().find(|syntax| Some(syntax.op) == op) else {
            // A misspelt key is the likelier fault.
            let known = offered().flat_map(|syntax| syntax.keys).chain(shared).chain(&["glyph", "op"]);
            self.only(&Vec::from_iter(std::collections::BTreeSet::from_iter(known.copied())))?;
            let form = format!("one of {}", Vec::from_iter(offered().map(|syntax| syntax.op)).join(", "));
            return self.required("op", &form, |_| None);
        };
        if syntax.since > version {
            return Err(self.error("op", format!("the operation {} needs version = {}", syntax.op, syntax.since)));
        }
        let shared = if ["build", "space"].contains(&syntax.op) { &[] } else { shared };
        self.only(&[&["glyph", "op"], syntax.keys, shared].concat()).map(|()| syntax)
    }

    fn pull(&self) -> Result<Operation> {
        let tension = self.optional("tension", "a number from -1000 to 1000", between(-1000.0, 1000.0))?;
        if tension.is_none() && !self.has("through") && !self.has("near") {
            return Err(self.error("op", "pull needs through, near or tension".into()));
        }
        let tension = tension.map_or(0.0, f64::abs).max(1e-4);
        Ok(Operation::Pull { through: self.places("through")?, near: self.places("near")?, tension })
    }

    fn good_part(&self) -> Result<GoodPart> {
        let target = self.stretch_or_contour("source_")?;
        if matches!(target, Target::Contour { .. }) != self.has("at") {
            return Err(
                self.error("op", "a whole contour is copied over a contour, and a stretch over a stretch".into())
            );
        }
        // A stretch is recorded with the segments on either side.
        let is_closed = |shape: &Vec<Seg>| match target {
            Target::Contour { .. } => shape[0].start() == shape[shape.len() - 1].end(),
            _ => shape.len() >= 3,
        };
        Ok(GoodPart {
            glyph: self.optional("source", GLYPH, text)?.map_or_else(|| self.required("glyph", GLYPH, text), Ok)?,
            target,
            shape: self.optional("source_shape", "as it was recorded", |value| chain(value).filter(is_closed))?,
            mirror: self.optional("mirror", "none, x, y or both", mirror)?,
            within: self.optional("within", "a number from 0 to 100", between(0.0, 100.0))?.unwrap_or(USUAL_LIKENESS),
        })
    }

    fn assembly(&self) -> Result<Assembly> {
        let form = format!("a list of 1 to {MOST_ITEMS} glyphs, as [\"u\", \"acute\"]");
        let parts = self.required("parts", &form, |value| list(text)(value).filter(|parts| !parts.is_empty()))?;
        let offsets = Vec::from_iter(self.places("offsets")?.into_iter().map(|offset| offset.to_vec2().round()));
        if self.has("offsets") && offsets.len() != parts.len() {
            return Err(self.error("offsets", "offsets must have one place for each part".into()));
        }
        Ok(Assembly { parts, offsets, keep_accents: self.flag("keep_accents")? })
    }

    fn bearings(&self) -> Result<Bearings> {
        let bearing = |key| self.optional(key, "a number from -32767 to 32767", between(-32767.0, 32767.0));
        let advance = self.optional("advance", "a number from 0 to 32767", between(0.0, 32767.0))?;
        let bearings = Bearings { left: bearing("left")?, right: bearing("right")?, advance };
        match [bearings.left, bearings.right, advance].iter().flatten().count() {
            1 | 2 => Ok(bearings),
            _ => Err(self.error("op", "space needs one or two of left, right and advance".into())),
        }
    }

    fn operation(&self, op: &str) -> Result<Operation> {
        Ok(match op {
            "pull" => self.pull()?,
            "round" => Operation::Round,
            "bulge" => {
                Operation::Bulge { amount: self.required("amount", "a number from -0.9 to 2", between(-0.9, 2.0))? }
            }
            "fair" => {
                let alpha = self.optional("alpha", "a number from -10 to 10", between(-10.0, 10.0))?;
                Operation::Fair { alpha: alpha.unwrap_or(0.0) }
            }
            "line" => Operation::Line,
            "move" => Operation::Move { to: self.required("to", PLACE, point)? },
            "delete" => Operation::Delete,
            "corner" => Operation::Corner,
            "smooth" => Operation::Smooth,
            "add" => Operation::Add,
            "remove" => Operation::Remove,
            "bracket" => Operation::Bracket,
            "copy" => Operation::Copy(self.good_part()?),
            "build" => Operation::Build(self.assembly()?),
            _ => Operation::Space(self.bearings()?),
        })
    }

    /// What the keys `at`, or `from`, `to` and `via`, name. They start with `prefix`.
    fn stretch_or_contour(&self, prefix: &str) -> Result<Target> {
        let [at, from, to, via] = &["at", "from", "to", "via"].map(|key| format!("{prefix}{key}"));
        match self.optional(at, PLACE, point)? {
            Some(_) if [from, to, via].iter().any(|key| self.has(key)) => {
                Err(self.error(at, format!("give either {at}, or {from} and {to}")))
            }
            Some(at) => Ok(Target::Contour { at }),
            None => Ok(Target::Stretch {
                from: self.required(from, PLACE, point)?,
                to: self.required(to, PLACE, point)?,
                via: self.optional(via, PLACE, point)?,
            }),
        }
    }

    fn target(&self, operation: &Operation) -> Result<Target> {
        let at = || self.required("at", PLACE, point);
        Ok(match operation {
            Operation::Build(_) | Operation::Space(_) => Target::Glyph,
            Operation::Remove => Target::Contour { at: at()? },
            Operation::Move { .. } | Operation::Delete | Operation::Corner | Operation::Smooth | Operation::Add => {
                Target::Point { at: at()? }
            }
            _ => match self.stretch_or_contour("")? {
                Target::Contour { at } if matches!(operation, Operation::Bracket) => Target::Segment { at },
                target => target,
            },
        })
    }

    fn record(&self, operation: &Operation) -> Result<Option<Record>> {
        if !self.has("was") && !self.has("result") {
            return Ok(None);
        }
        let result =
            if matches!(operation, Operation::Remove) { vec![] } else { self.required("result", CHAIN, chain)? };
        Ok(Some(Record { was: self.required("was", CHAIN, chain)?, result }))
    }

    fn edit(self, version: i64, em: Option<u16>) -> Result<Edit> {
        let operation = self.operation(self.syntax(version)?.op)?;
        Ok(Edit {
            target: self.target(&operation)?,
            twins: self.flag("twins")?,
            twin_count: self.optional("twin_count", "a whole number", |value| value.as_integer()?.try_into().ok())?,
            record: self.record(&operation)?,
            glyph: self.required("glyph", GLYPH, text)?,
            operation,
            em,
            lines: self.lines,
            file: None,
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
    let version = top.required("version", "1, 2, 3 or 4", Value::as_integer)?;
    if !(1..=VERSION).contains(&version) {
        return Err(top.error(
            "version",
            format!("this is an edit list of version {version}, and this glyphfit reads versions 1 to {VERSION}"),
        ));
    }
    top.only(&["version", "em", "edit"])?;
    let em = top.optional("em", "a whole number from 16 to 16384", |value| {
        value.as_integer()?.try_into().ok().filter(|em| EMS.contains(em))
    })?;
    if em.is_some() && version < EM_SINCE {
        return Err(top.error("em", format!("the key em needs version = {EM_SINCE}")));
    }
    let tables: Option<Vec<(&dyn TableLike, usize)>> = match document.get("edit") {
        None => Some(vec![]),
        Some(Item::ArrayOfTables(tables)) => {
            Some(tables.iter().map(|table| (table as &dyn TableLike, start(table.span()))).collect())
        }
        Some(item) => item.as_array().and_then(|list| {
            list.iter().map(|value| Some((value.as_inline_table()? as &dyn TableLike, start(value.span())))).collect()
        }),
    };
    let tables = tables.ok_or_else(|| top.error("edit", "each edit starts with [[edit]]".into()))?;
    tables.into_iter().map(|(table, start)| Fields::new(table, start, &line_at).edit(version, em)).collect()
}
