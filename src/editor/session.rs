//! The state of the editor, and the answer to each request.

use crate::report::path_data;
use crate::{Content, EditList, Error, Font, Format, Guides, Request, Watch};
use kurbo::{Affine, BezPath, PathSeg, Shape};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Store, document};
use crate::error::Result;

/// The most glyphs in the answer to a search, and the most characters in a line of text.
const MOST_SHOWN: usize = 120;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub(super) enum Question {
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
    /// Where else the part occurs that this edit names.
    Twins {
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
#[derive(Clone)]
struct Snapshot {
    text: String,
    id: usize,
}

/// A glyph, with its error or its number of findings.
struct Ranked {
    id: usize,
    score: f64,
}

pub(crate) struct Session {
    font: Font,
    /// The font that it was fitted from, and each glyph's place in it.
    source: Option<(Font, Vec<Option<usize>>)>,

    /// From the worst.
    ranking: Vec<Ranked>,
    guides: Guides,
    text: String,
    edits: EditList,
    undone: Vec<Snapshot>,
    done: Vec<Snapshot>,
}

fn refuse(cause: String) -> Error {
    Error::Options(cause)
}

impl Session {
    pub fn new(font: Font, source: Option<Font>, text: Option<String>) -> Result<Self> {
        let text = text.filter(|text| !text.trim().is_empty()).unwrap_or(document::EMPTY.into());
        let edits = EditList::parse(&text)?;
        font.preview(&edits)?.check()?;
        let mut ranking: Vec<Ranked> = match &source {
            Some(source) => font
                .compare(source, None, Watch::default())?
                .glyphs
                .iter()
                .map(|glyph| Ranked { id: glyph.id, score: glyph.max_error })
                .collect(),
            None => font
                .count_findings()?
                .into_iter()
                .zip(0..)
                .map(|(count, id)| Ranked { id, score: count as f64 })
                .collect(),
        };
        let points = font.points()?;
        ranking.retain(|glyph| points[glyph.id] > 0);
        ranking.sort_by(|a, b| b.score.total_cmp(&a.score));
        let partners = source.as_ref().map(|source| font.partners(source));
        Ok(Self {
            guides: font.guides()?,
            font,
            source: source.zip(partners),
            ranking,
            text,
            edits,
            undone: vec![],
            done: vec![],
        })
    }

    /// Takes over a change that was made to the file from outside.
    fn reload(&mut self, store: &dyn Store) -> Result<()> {
        let Some(text) = store.load().map_err(refuse)?.filter(|text| *text != self.text && !text.trim().is_empty())
        else {
            return Ok(());
        };
        self.edits = EditList::parse(&text).map_err(|error| refuse(format!("{}: {error}", store.name())))?;
        // Undoing would now throw away what the user wrote.
        (self.text, self.done, self.undone) = (text, vec![], vec![]);
        Ok(())
    }

    /// Saves `text`, if all its edits apply, and gives the text that it replaces.
    fn commit(&mut self, text: String, store: &dyn Store) -> Result<String> {
        let edits = EditList::parse(&text)?;
        self.font.preview(&edits)?.check()?;
        store.save(&text).map_err(refuse)?;
        self.edits = edits;
        Ok(std::mem::replace(&mut self.text, text))
    }

    fn change(&mut self, id: usize, text: Result<String, String>, store: &dyn Store) -> Result<Value> {
        self.glyph(id, &self.edits)?;
        let old = self.commit(text.map_err(refuse)?, store)?;
        self.done.push(Snapshot { text: old, id });
        self.undone.clear();
        self.glyph(id, &self.edits)
    }

    fn travel(&mut self, id: usize, back: bool, store: &dyn Store) -> Result<Value> {
        let Some(Snapshot { text, id }) = if back { &self.done } else { &self.undone }.last().cloned() else {
            return self.glyph(id, &self.edits);
        };
        let old = self.commit(text, store)?;
        let (from, to) = if back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        from.pop();
        to.push(Snapshot { text: old, id });
        self.glyph(id, &self.edits)
    }

    pub(super) fn answer(&mut self, request: Question, store: &dyn Store) -> Result<Value> {
        self.reload(store)?;
        match request {
            Question::Search { query } => self.search(query.trim(), store),
            Question::Glyph { id } => self.glyph(id, &self.edits),
            Question::Preview { id, edit } => self.glyph(id, &EditList::parse(&self.with(&edit)?)?),
            Question::Text { text } => self.line(&text),
            Question::Twins { edit } => self.twins(&edit),
            Question::Apply { id, edit } => {
                let text = document::record(&self.with(&edit)?, &self.font, self.edits.edits().len())?;
                self.change(id, Ok(text), store)
            }
            Question::Remove { id, index } => self.change(id, document::remove(&self.text, index), store),
            Question::Undo { id } => self.travel(id, true, store),
            Question::Redo { id } => self.travel(id, false, store),
        }
    }

    /// The text with one more edit.
    fn with(&self, edit: &Map<String, Value>) -> Result<String> {
        document::upgraded(&self.text).and_then(|text| document::append(&text, edit)).map_err(refuse)
    }

    fn twins(&self, edit: &Map<String, Value>) -> Result<Value> {
        let list = EditList::parse(&self.with(edit)?)?;
        let places = self.font.preview(&list)?.twins(self.edits.edits().len())?;
        let (preview, glyphs) = (self.font.preview(&self.edits)?, places.chunk_by(|(a, _), (b, _)| a == b));
        let entry = |same: &[(usize, BezPath)]| {
            let (id, parts) = (same[0].0, same.iter().map(|(_, part)| part.to_svg()).collect::<String>());
            Ok(
                json!({"id": id, "name": self.font.glyph_names()[id], "path": path_data(&preview.outline(id)?), "parts": parts}),
            )
        };
        let shown = glyphs.clone().take(MOST_SHOWN).map(entry).collect::<Result<Vec<_>>>()?;
        Ok(json!({"places": places.len(), "total": glyphs.count(), "glyphs": shown}))
    }

    /// The font as `glyphfit retouch` writes it.
    pub(super) fn export(&mut self, store: &dyn Store) -> Result<Vec<u8>> {
        self.reload(store)?;
        match (Request { edits: self.edits.clone(), ..Request::new(Format::Otf) }).retouch(&self.font)?.content {
            Content::File(bytes) => Ok(bytes),
            _ => Err(Error::Internal("an OpenType font is one file".into())),
        }
    }

    fn search(&self, query: &str, store: &dyn Store) -> Result<Value> {
        let preview = self.font.preview(&self.edits)?;
        let exact = self.font.finder()(query);
        let matches = |&&Ranked { id, .. }: &&Ranked| {
            Some(id) == exact || self.font.glyph_names()[id].to_lowercase().contains(&query.to_lowercase())
        };
        let mut found: Vec<&Ranked> = self.ranking.iter().filter(matches).collect();
        found.sort_by_key(|glyph| Some(glyph.id) != exact);
        let entry = |&&Ranked { id, mut score }: &&Ranked| {
            if preview.outline(id)? != self.font.outline(id)? {
                score = if self.source.is_some() {
                    preview.distance(id, &self.beneath(id)?)?
                } else {
                    preview.findings(id)?.len() as f64
                };
            }
            Ok(
                json!({"id": id, "name": self.font.glyph_names()[id], "score": score, "path": path_data(&preview.outline(id)?)}),
            )
        };
        let glyphs = found.iter().take(MOST_SHOWN).map(entry).collect::<Result<Vec<_>>>()?;
        let font = &self.font;
        Ok(json!({
            "font": font.full_name(), "export": font.postscript_name() + ".otf", "file": store.name(),
            "ascent": font.ascent(), "descent": font.descent(), "em": font.units_per_em(),
            "guides": self.guides, "byError": self.source.is_some(), "total": found.len(), "glyphs": glyphs,
        }))
    }

    /// The glyph in the source, or else before its edits.
    fn beneath(&self, id: usize) -> Result<BezPath> {
        let partner = self.source.as_ref().and_then(|(source, partners)| Some((source, partners[id]?)));
        Ok(match partner {
            Some((source, partner)) => {
                Affine::scale(f64::from(self.font.units_per_em()) / f64::from(source.units_per_em()))
                    * source.outline(partner)?
            }
            None => self.font.outline(id)?,
        })
    }

    fn glyph(&self, id: usize, list: &EditList) -> Result<Value> {
        let preview = self.font.preview(list)?;
        let outline = preview.outline(id)?;
        let beneath = self.beneath(id)?;
        let (find, unedited) = (self.font.finder(), self.font.outline(id)?);
        let own = list
            .edits()
            .iter()
            .enumerate()
            .filter(|(_, edit)| find(edit.glyph()) == Some(id) || (edit.has_twins() && outline != unedited));
        let own: Vec<Value> =
            own.map(|(index, edit)| json!({"index": index, "label": edit.description(), "glyph": edit.glyph(), "line": edit.line()})).collect();
        let findings: Vec<_> = preview
            .findings(id)?
            .into_iter()
            .take(200)
            .map(|(check, at)| (check, at.x.round(), at.y.round()))
            .collect();
        let points: usize = outline.segments().map(|seg| if matches!(seg, PathSeg::Line(_)) { 1 } else { 3 }).sum();
        let (ink, advance) = (outline.bounding_box(), self.font.advances()[id]);
        Ok(json!({
            "id": id, "name": self.font.glyph_names()[id], "before": path_data(&beneath), "after": path_data(&outline),
            "advance": advance, "bearings": {"left": ink.x0, "right": f64::from(advance) - ink.x1},
            "distance": preview.distance(id, &beneath)?, "warnings": preview.warnings(),
            "points": points, "findings": findings, "edits": own,
            "canUndo": !self.done.is_empty(), "canRedo": !self.undone.is_empty(),
        }))
    }

    fn line(&self, text: &str) -> Result<Value> {
        let preview = self.font.preview(&self.edits)?;
        let characters = self.font.characters();
        let ids = text.chars().take(MOST_SHOWN).map(|c| characters.get(&c.into()).copied().unwrap_or(0));
        ids.map(|id| {
            Ok(json!({"id": id, "path": path_data(&preview.outline(id)?), "advance": self.font.advances()[id]}))
        })
        .collect()
    }
}
