//! The editor's server, with two pages and a person who all change one edit list. `tests/web` tests the page itself.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use glyphfit::EditList;
use serde_json::{Value, json};

use crate::support::*;

struct Editor {
    folder: Folder,
    server: Child,
    host: String,
    query: String,
}

impl Editor {
    fn start(font: &[u8], list: &str) -> Self {
        let folder = Folder::with(&[("a.ttf", font), ("a.edits.toml", list.as_bytes())]);
        let mut command = Command::new(env!("CARGO_BIN_EXE_glyphfit"));
        let mut server =
            command.arg("edit").arg(folder.path("a.ttf")).arg("--quiet").stdout(Stdio::piped()).spawn().unwrap();
        let address = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (host, query) = address.trim_start_matches("http://").split_once('/').unwrap();
        Self { folder, server, host: host.into(), query: query.into() }
    }

    fn ask(&self, question: Value) -> Value {
        let (Self { host, query, .. }, body) = (self, question.to_string());
        let headers = format!("Host: {host}\r\nConnection: close\r\nContent-Length: {}", body.len());
        let mut stream = TcpStream::connect(host).unwrap();
        stream.write_all(format!("POST /api{query} HTTP/1.1\r\n{headers}\r\n\r\n{body}").as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    fn show(&self, id: u32) -> Value {
        self.ask(json!({"ask": "glyph", "id": id}))
    }

    fn apply(&self, shown: &Value, edit: Value) -> Value {
        self.ask(json!({"ask": "apply", "id": shown["id"], "revision": shown["revision"], "edits": [edit]}))
    }

    fn text(&self) -> String {
        self.folder.text("a.edits.toml")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).unwrap();
    }
}

/// The glyphs that are edited: few, so that changes meet.
const GLYPHS: [char; 3] = ['a', 'b', 'c'];
/// It stands in the file as an edit that is being typed.
const BROKEN: &str = "[[edit]]\nglyph = \"z\"\nop = \"sp\n";

/// An edit's glyph, and its description, which no other edit of a run has.
type Described = (String, String);

fn described(text: &str) -> Vec<Described> {
    let list = EditList::parse(&text.replace(BROKEN, "")).unwrap();
    list.edits().iter().map(|edit| (edit.glyph().into(), edit.description())).collect()
}

/// The edit with this serial number: a spacing, or a pair of capitals.
fn numbered(serial: usize, glyph: &str, is_spacing: bool) -> Value {
    let capital = |index: usize| char::from(b'A' + (index % 26) as u8);
    if is_spacing {
        json!({"glyph": glyph, "op": "space", "left": serial, "right": 20})
    } else {
        json!({"glyph": glyph, "op": "build", "parts": [capital(serial), capital(serial / 26)]})
    }
}

fn typed(edit: &Value) -> String {
    let lines = edit.as_object().unwrap().iter().map(|(key, value)| format!("{key} = {value}\n"));
    format!("[[edit]]\n{}", lines.collect::<String>())
}

fn without(edits: &[Described], gone: &[Described]) -> Vec<Described> {
    edits.iter().filter(|edit| !gone.contains(edit)).cloned().collect()
}

/// The text after a person has added, deleted or commented on an edit.
fn changed_by_hand(text: &str, serial: usize, next: &mut impl FnMut(usize) -> usize) -> String {
    let starts = Vec::from_iter(text.match_indices("[[edit]]").map(|(start, _)| start).chain([text.len()]));
    let place = next(starts.len());
    let (before, after) = text.split_at(starts[place]);
    let comment = format!("# note {serial}\n");
    match next(8) {
        0 => format!("{before}{BROKEN}{after}"),
        1 | 2 if place + 1 < starts.len() => {
            let (edit, rest) = text[starts[place]..].split_at(starts[place + 1] - starts[place]);
            let comments = edit.lines().filter_map(|line| Some(format!("#{}\n", line.split_once('#')?.1)));
            format!("{before}{}{rest}", comments.collect::<String>())
        }
        3 | 4 => format!("{before}{}", after.replacen("right = 20\n", &format!("right = 20 {comment}"), 1)),
        _ => {
            let edit = numbered(serial, &GLYPHS[next(GLYPHS.len())].to_string(), next(3) == 0);
            format!("{before}{comment}{}{after}", typed(&edit))
        }
    }
}

/// A change that a page can take back.
struct Made {
    number: Value,
    added: Vec<Described>,
    removed: Vec<Described>,
}

#[derive(Default)]
struct Page {
    /// A glyph as it was when the page last looked.
    shown: Value,
    made: Vec<Made>,
}

impl Page {
    fn edits(&self) -> Vec<Described> {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        self.shown["edits"]
            .as_array()
            .unwrap()
            .iter()
            .map(|edit| (text(&edit["glyph"]), text(&edit["label"])))
            .collect()
    }

    /// Makes a change, and checks that it does just what it should. Tells how it ended.
    fn act(&mut self, editor: &Editor, serial: usize, next: &mut impl FnMut(usize) -> usize) -> &'static str {
        let (text, glyph) = (editor.text(), self.shown["name"].as_str().unwrap().to_owned());
        let before = described(&text);
        let present = Vec::from_iter(before.iter().filter(|(name, _)| *name == glyph).cloned());
        let (shown, mut is_stale) = (self.edits(), self.edits() != present);
        let (outcome, answer, added, removed) = match next(3) {
            0 if !self.made.is_empty() => {
                // Taking back the last redoes it, if that was an undoing.
                let Made { number, added, removed } =
                    self.made.remove(self.made.len() - 1 - next(self.made.len().min(3)));
                is_stale =
                    added.iter().any(|edit| !before.contains(edit)) || removed.iter().any(|edit| before.contains(edit));
                ("reverted", editor.ask(json!({"ask": "revert", "change": number})), removed, added)
            }
            1 if !shown.is_empty() => {
                let (place, Page { shown: glyph, .. }) = (next(shown.len()), &*self);
                let question =
                    json!({"ask": "remove", "id": glyph["id"], "revision": glyph["revision"], "place": place});
                ("removed", editor.ask(question), vec![], vec![shown[place].clone()])
            }
            _ => {
                let is_spacing = next(2) == 0;
                let edit = numbered(serial, &glyph, is_spacing);
                let replaced = shown.iter().rfind(|(_, label)| is_spacing && label.starts_with("Set"));
                let added = described(&format!("version = 3\n{}", typed(&edit)));
                ("applied", editor.apply(&self.shown, edit), added, Vec::from_iter(replaced.cloned()))
            }
        };
        assert_eq!(answer["change"].is_null(), is_stale, "{outcome}: {answer}\n{text}");
        if is_stale {
            assert_eq!(editor.text(), text);
            return if outcome == "reverted" { "not reverted" } else { "refused" };
        }
        let after = described(&editor.text());
        assert_eq!(without(&after, &added), without(&before, &removed), "{outcome}");
        assert_eq!(after.len() + removed.len(), before.len() + added.len(), "{outcome}");
        assert_eq!(editor.text().matches(BROKEN).count(), text.matches(BROKEN).count());
        self.made.push(Made { number: answer["change"].clone(), added, removed });
        self.shown = answer["glyph"].clone();
        outcome
    }
}

#[test]
fn no_change_from_two_pages_or_from_the_file_is_lost() {
    let font = sample(HUMOR);
    let mut outcomes = BTreeMap::<&str, usize>::new();
    for seed in 0..fuzz_cases(4) {
        let (editor, mut next) = (Editor::start(&font, "version = 3\n"), random(seed as u64));
        let (mut pages, mut notes) = ([Page::default(), Page::default()], vec![]);
        for serial in 0..150 {
            let page = &mut pages[next(2)];
            if page.shown.is_null() || next(3) == 0 {
                page.shown = editor.show(id_of(&font, GLYPHS[next(GLYPHS.len())]));
            }
            if next(4) == 0 {
                editor.folder.write("a.edits.toml", changed_by_hand(&editor.text(), serial, &mut next));
                notes.extend(Some(format!("# note {serial}\n")).filter(|note| editor.text().contains(note)));
            } else {
                *outcomes.entry(page.act(&editor, serial, &mut next)).or_default() += 1;
            }
            let text = editor.text();
            assert!(notes.iter().all(|note| text.contains(note)), "seed {seed}, step {serial}: {text}");
        }
    }
    assert!(outcomes.len() == 5 && outcomes.values().all(|&count| count >= 5), "{outcomes:?}");
}

#[test]
fn changes_that_come_at_once_are_all_saved() {
    let font = sample(HUMOR);
    let editor = Editor::start(&font, "");
    std::thread::scope(|scope| {
        for glyph in GLYPHS {
            let (editor, mut shown) = (&editor, editor.show(id_of(&font, glyph)));
            scope.spawn(move || {
                for serial in 0..15 {
                    shown = editor.apply(&shown, numbered(serial, &glyph.to_string(), false))["glyph"].take();
                }
            });
        }
    });
    assert_eq!(described(&editor.text()).len(), 45);
}

#[test]
fn an_edit_that_retouch_would_refuse_is_not_saved() {
    use crate::fonts::{triangle, true_type, words};
    let colour = (b"COLR", words(&[0, 1, 0, 14, 0, 20, 1, 1, 0, 1, 2, 0]));
    let editor = Editor::start(&true_type(1000, &[vec![], triangle(), triangle()], &[colour]), "version = 3\n");
    let answer = editor.apply(&editor.show(1), numbered(150, "A", true));
    assert!(answer["error"].as_str().unwrap().contains("colour layers"), "{answer}");
    assert_eq!(editor.text(), "version = 3\n");

    // Nor is it written into the spacing that the glyph has.
    let wider = editor.apply(&editor.show(1), json!({"glyph": "A", "op": "space", "advance": 900}));
    let text = editor.text();
    let answer = editor.apply(&wider["glyph"], numbered(150, "A", true));
    assert!(answer["error"].as_str().unwrap().contains("colour layers"), "{answer}");
    assert!(text.contains("advance = 900") && editor.text() == text);
}

#[test]
fn a_file_that_is_no_edit_list_for_the_font_stops_the_editor_at_once() {
    let other_em = format!("version = 4\nem = 77\n{}", typed(&numbered(1, "a", true)));
    let files: [(&str, &[u8]); 3] =
        [("a.ttf", &sample(HUMOR)), ("b.toml", b"[package]\nname = 'b'\n"), ("c.toml", other_em.as_bytes())];
    let folder = Folder::with(&files);
    folder.refuses("edit a.ttf --edits b.toml", &["b.toml: line 1: version is missing"]);
    folder.refuses("edit a.ttf --edits c.toml", &["c.toml: line 3", "an em of 77"]);
}
