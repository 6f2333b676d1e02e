//! The state of the editor, and the answer to each request.

use glyphfit::kurbo::{Affine, PathSeg};
use glyphfit::report::path_data;
use glyphfit::{Content, EditList, Error, Font, Format, Watch};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Store, document};

type Result<T, E = Error> = std::result::Result<T, E>;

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

    /// Glyphs from the worst, with their errors or their numbers of findings.
    ranking: Vec<(usize, f64)>,
    text: String,
    edits: EditList,
    undone: Vec<Step>,
    done: Vec<Step>,
}

fn refuse(cause: String) -> Error {
    Error::Options(cause)
}

impl Session {
    pub fn new(font: Font, source: Option<Font>, text: Option<String>) -> Result<Self> {
        let text = text.filter(|text| !text.trim().is_empty()).unwrap_or(document::EMPTY.into());
        let edits = EditList::parse(&text)?;
        font.preview(&edits)?.check()?;
        let mut ranking: Vec<(usize, f64)> = match &source {
            Some(source) => font
                .compare(source, None, Watch::default())?
                .glyphs
                .iter()
                .map(|glyph| (glyph.id, glyph.max_error))
                .collect(),
            None => font.count_findings()?.into_iter().map(|count| count as f64).enumerate().collect(),
        };
        let points = font.points()?;
        ranking.retain(|glyph| points[glyph.0] > 0);
        ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
        let partners = source.as_ref().map(|source| font.partners(source));
        Ok(Self { font, source: source.zip(partners), ranking, text, edits, undone: vec![], done: vec![] })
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
                self.glyph(id, &EditList::parse(&document::append(&self.text, &edit).map_err(refuse)?)?)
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
        match self.font.retouch(&self.edits, false)?.write(Format::Otf)?.content {
            Content::File(bytes) => Ok(bytes),
            _ => Err(Error::Internal("an OpenType font is one file".into())),
        }
    }

    fn search(&self, query: &str, store: &dyn Store) -> Result<Value> {
        let preview = self.font.preview(&self.edits)?;
        let exact = self.font.finder()(query);
        let matches = |&&(id, _): &&(usize, f64)| {
            Some(id) == exact || self.font.glyph_names()[id].to_lowercase().contains(&query.to_lowercase())
        };
        let mut found: Vec<&(usize, f64)> = self.ranking.iter().filter(matches).collect();
        found.sort_by_key(|glyph| Some(glyph.0) != exact);
        let entry = |&&(id, score): &&(usize, f64)| {
            Ok(
                json!({"id": id, "name": self.font.glyph_names()[id], "score": score, "path": path_data(&preview.outline(id)?)}),
            )
        };
        let glyphs = found.iter().take(MOST_SHOWN).map(entry).collect::<Result<Vec<_>>>()?;
        let font = &self.font;
        Ok(json!({
            "font": font.full_name(), "export": font.postscript_name() + ".otf", "file": store.name(),
            "ascent": font.ascent(), "descent": font.descent(), "em": font.units_per_em(),
            "byError": self.source.is_some(), "total": found.len(), "glyphs": glyphs,
        }))
    }

    fn glyph(&self, id: usize, list: &EditList) -> Result<Value> {
        let preview = self.font.preview(list)?;
        let outline = preview.outline(id)?;
        let partner = self.source.as_ref().and_then(|(source, partners)| Some((source, partners[id]?)));
        let beneath = match partner {
            Some((source, partner)) => {
                Affine::scale(f64::from(self.font.units_per_em()) / f64::from(source.units_per_em()))
                    * source.outline(partner)?
            }
            None => self.font.outline(id)?,
        };
        let find = self.font.finder();
        let own = list.edits().iter().enumerate().filter(|(_, edit)| find(edit.glyph()) == Some(id));
        let own: Vec<Value> =
            own.map(|(index, edit)| json!({"index": index, "label": edit.label(), "line": edit.line()})).collect();
        let findings: Vec<_> = preview
            .findings(id)?
            .into_iter()
            .take(200)
            .map(|(check, at)| (check, at.x.round(), at.y.round()))
            .collect();
        let points: usize = outline.segments().map(|seg| if matches!(seg, PathSeg::Line(_)) { 1 } else { 3 }).sum();
        Ok(json!({
            "id": id, "name": self.font.glyph_names()[id], "before": path_data(&beneath), "after": path_data(&outline),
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
