//! The state of the editor, and the answer to each request.

use kurbo::Affine;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Store, document};
use crate::error::{Error, Result};
use crate::font::{Font, otf};
use crate::job::retouch::RetouchJob;
use crate::job::{audit, compare, each_glyph};
use crate::measure::checks::Checker;
use crate::report::proof::path;
use crate::retouch::edits::{Edit, Operation, parse};

/// The most glyphs in the answer to a search, and the most characters in a line of text.
const MOST_SHOWN: usize = 120;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub(super) enum Request {
    Search {
        query: String,
    },
    Glyph {
        id: usize,
    },
    /// The glyph as it would be with this edit.
    Preview {
        id: usize,
        edit: Map<String, Value>,
    },
    Text {
        text: String,
    },
    Apply {
        id: usize,
        edit: Map<String, Value>,
    },
    Remove {
        id: usize,
        index: usize,
    },
    Undo {
        id: usize,
    },
    Redo {
        id: usize,
    },
}

/// The edit list as it was, and the glyph whose change followed.
type Step = (String, usize);

pub(crate) struct Session {
    font: Font,
    /// The font that it was fitted from, and each glyph's place in it.
    source: Option<(Font, Vec<Option<usize>>)>,
    checker: Checker,
    /// Glyphs from the worst, with their errors or their numbers of findings.
    ranking: Vec<(usize, f64)>,
    text: String,
    edits: Vec<Edit>,
    undone: Vec<Step>,
    done: Vec<Step>,
}

fn refuse(cause: String) -> Error {
    Error::Options(cause)
}

impl Session {
    pub fn new(font: Font, source: Option<Font>, text: Option<String>) -> Result<Self> {
        let (glyphs, text) =
            (font.glyphs()?, text.filter(|text| !text.trim().is_empty()).unwrap_or(document::EMPTY.into()));
        let (checker, edits) = (audit::checker(&glyphs)?, parse(&text)?);
        RetouchJob::new(&font, &font, &edits)?.check()?;
        let mut ranking: Vec<(usize, f64)> = match &source {
            Some(source) => compare::run(&font, source, None, &|| {})?
                .glyphs
                .iter()
                .map(|glyph| (glyph.id, glyph.max_error))
                .collect(),
            None => each_glyph(font.len(), |id| Ok((id, checker.check(&glyphs.get(id)?.outline).len() as f64)))?,
        };
        let inked = each_glyph(font.len(), |id| Ok(glyphs.resolved(id)?.points > 0))?;
        ranking.retain(|glyph| inked[glyph.0]);
        ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
        let source = source
            .map(|source| (compare::partners(&font, &source), source))
            .map(|(partners, source)| (source, partners));
        drop(glyphs);
        Ok(Self { font, source, checker, ranking, text, edits, undone: vec![], done: vec![] })
    }

    /// Takes over a change that was made to the file from outside.
    fn reload(&mut self, store: &dyn Store) -> Result<()> {
        let Some(text) = store.load().map_err(refuse)?.filter(|text| *text != self.text && !text.trim().is_empty())
        else {
            return Ok(());
        };
        self.edits = parse(&text).map_err(|error| refuse(format!("{}: {error}", store.name())))?;
        // Undoing would now throw away what the user wrote.
        (self.text, self.done, self.undone) = (text, vec![], vec![]);
        Ok(())
    }

    /// Saves `text`, if all its edits apply, and gives the text that it replaces.
    fn commit(&mut self, text: String, store: &dyn Store) -> Result<String> {
        let edits = parse(&text)?;
        RetouchJob::new(&self.font, &self.font, &edits)?.check()?;
        store.save(&text).map_err(refuse)?;
        self.edits = edits;
        Ok(std::mem::replace(&mut self.text, text))
    }

    fn change(&mut self, id: usize, text: Result<String, String>, store: &dyn Store) -> Result<Value> {
        self.glyph(id, &self.edits)?;
        let old = self.commit(text.map_err(refuse)?, store)?;
        self.done.push((old, id));
        self.undone.clear();
        self.glyph(id, &self.edits)
    }

    fn travel(&mut self, id: usize, back: bool, store: &dyn Store) -> Result<Value> {
        let Some((text, id)) = if back { &self.done } else { &self.undone }.last().cloned() else {
            return self.glyph(id, &self.edits);
        };
        let old = self.commit(text, store)?;
        let (from, to) = if back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        from.pop();
        to.push((old, id));
        self.glyph(id, &self.edits)
    }

    pub(super) fn answer(&mut self, request: Request, store: &dyn Store) -> Result<Value> {
        self.reload(store)?;
        match request {
            Request::Search { query } => self.search(query.trim(), store),
            Request::Glyph { id } => self.glyph(id, &self.edits),
            Request::Preview { id, edit } => {
                self.glyph(id, &parse(&document::append(&self.text, &edit).map_err(refuse)?)?)
            }
            Request::Text { text } => self.line(&text),
            Request::Apply { id, edit } => self.change(id, document::append(&self.text, &edit), store),
            Request::Remove { id, index } => self.change(id, document::remove(&self.text, index), store),
            Request::Undo { id } => self.travel(id, true, store),
            Request::Redo { id } => self.travel(id, false, store),
        }
    }

    /// The font as `glyphfit retouch` writes it.
    pub(super) fn export(&mut self, store: &dyn Store) -> Result<Vec<u8>> {
        self.reload(store)?;
        otf::write(&RetouchJob::new(&self.font, &self.font, &self.edits)?.run()?)
    }

    fn search(&self, query: &str, store: &dyn Store) -> Result<Value> {
        let (job, exact) = (
            RetouchJob::new(&self.font, &self.font, &self.edits)?,
            crate::job::select::Finder::new(&self.font).glyph(query),
        );
        let matches = |&&(id, _): &&(usize, f64)| {
            Some(id) == exact || self.font.names[id].to_lowercase().contains(&query.to_lowercase())
        };
        let mut found: Vec<&(usize, f64)> = self.ranking.iter().filter(matches).collect();
        found.sort_by_key(|glyph| Some(glyph.0) != exact);
        let entry = |&&(id, score): &&(usize, f64)| {
            Ok(json!({"id": id, "name": self.font.names[id], "score": score, "path": path(&job.outline(id)?)}))
        };
        let (glyphs, info) = (found.iter().take(MOST_SHOWN).map(entry).collect::<Result<Vec<_>>>()?, self.font.info());
        Ok(json!({
            "font": info.full_name(), "export": info.postscript_name() + ".otf", "file": store.name(), "ascent": info.ascent, "descent": info.descent,
            "em": self.font.units_per_em, "byError": self.source.is_some(), "total": found.len(), "glyphs": glyphs,
        }))
    }

    fn glyph(&self, id: usize, edits: &[Edit]) -> Result<Value> {
        let name = self.font.names.get(id).ok_or_else(|| refuse(format!("there is no glyph {id}")))?;
        let job = RetouchJob::new(&self.font, &self.font, edits)?;
        let outline = job.outline(id)?;
        let beneath = match &self.source {
            Some((source, partners)) if partners[id].is_some() => source
                .glyphs()?
                .outline(partners[id].unwrap_or(0))?
                .transformed(Affine::scale(self.font.unit() / source.unit())),
            _ => self.font.glyphs()?.outline(id)?,
        };
        let finder = crate::job::select::Finder::new(&self.font);
        let own =
            edits.iter().enumerate().filter(|(_, edit)| finder.glyph(&edit.glyph) == Some(id)).map(|(index, edit)| {
                let label = match edit.operation {
                    Operation::Pull { .. } => "pull".into(),
                    Operation::Round => "round".into(),
                    Operation::Bulge { amount } => format!("bulge {amount}"),
                    Operation::Fair { alpha } => format!("fair {alpha}"),
                };
                json!({"index": index, "label": label, "line": edit.line_of("")})
            });
        let findings: Vec<_> = self
            .checker
            .check(&outline)
            .into_iter()
            .take(200)
            .map(|(check, at)| (check, at.x.round(), at.y.round()))
            .collect();
        Ok(json!({
            "id": id, "name": name, "before": path(&beneath), "after": path(&outline), "points": outline.points(), "findings": findings,
            "edits": own.collect::<Vec<_>>(), "canUndo": !self.done.is_empty(), "canRedo": !self.undone.is_empty(),
        }))
    }

    fn line(&self, text: &str) -> Result<Value> {
        let (job, characters) =
            (RetouchJob::new(&self.font, &self.font, &self.edits)?, self.font.tables.characters(self.font.len()));
        let ids = text.chars().take(MOST_SHOWN).map(|c| characters.get(&c.into()).copied().unwrap_or(0));
        ids.map(|id| Ok(json!({"id": id, "path": path(&job.outline(id)?), "advance": self.font.advances[id]})))
            .collect()
    }
}
