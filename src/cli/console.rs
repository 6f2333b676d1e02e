//! What the user sees in the terminal.

use std::io::{ErrorKind, Write, stderr, stdout};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use crate::Watch;
use crate::command::output::Saver;
use crate::command::{Failure, Reports, Result, Watcher};
use crate::font::loss::Losses;
use crate::report::{Overview, Table, grouped, printable};

/// The rows of a table that are printed: enough for every check.
const MOST_ROWS: usize = crate::report::Check::ALL.len();

pub(super) struct Console {
    quiet: bool,
    /// It shows only on a terminal.
    bar: ProgressBar,
    /// Whether standard output is reserved for a program to read.
    taken: AtomicBool,
    /// Why something could not be printed.
    failure: OnceLock<String>,
    pub saver: Saver,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{bar:40} {human_pos} of {human_len} {msg}, {eta} left")
            .unwrap_or(ProgressStyle::default_bar());
        Self {
            quiet,
            bar: if quiet {
                ProgressBar::hidden()
            } else {
                ProgressBar::new(0).with_style(style).with_message("glyphs")
            },
            taken: false.into(),
            failure: OnceLock::new(),
            saver: Saver::default(),
        }
    }

    pub fn reserve_stdout(&self) {
        self.taken.store(true, Ordering::Relaxed);
    }

    /// The reports at these paths. The console keeps off standard output if one goes there.
    pub fn reports(&self, paths: &[PathBuf]) -> Result<Reports> {
        if paths.iter().any(|path| path == Path::new("-")) {
            self.reserve_stdout();
        }
        Reports::new(paths)
    }

    fn print(&self, lines: &[String], is_result: bool) {
        let text: String = lines.iter().map(|line| printable(line.trim_end()) + "\n").collect();
        if Some(self.bar.position()) == self.bar.length() {
            self.bar.finish_and_clear();
        }
        let (stream, printed) = if is_result && !self.taken.load(Ordering::Relaxed) {
            ("standard output", self.bar.suspend(|| stdout().write_all(text.as_bytes())))
        } else {
            ("standard error", self.bar.suspend(|| stderr().write_all(text.as_bytes())))
        };
        // A reader that has gone away, as `head` does, is no error.
        if let Some(cause) = printed.err().filter(|cause| cause.kind() != ErrorKind::BrokenPipe) {
            self.failure.get_or_init(|| format!("{stream}: {cause}"));
        }
    }

    /// Fails if a summary or a warning could not be printed.
    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |message| Err(Failure::new(message)))
    }

    pub fn error(&self, message: &str) {
        self.print(&[format!("error: {message}")], false);
    }

    pub fn warn(&self, path: &Path, warnings: &[String]) {
        self.warn_of_edits(path, None, warnings);
    }

    /// Names the font in each warning but those that name the edit list.
    pub fn warn_of_edits(&self, font: &Path, edit_list: Option<&Path>, warnings: &[String]) {
        let edit_list = edit_list.map(|path| format!("{}: ", path.display()));
        let line = |warning: &String| match &edit_list {
            Some(name) if warning.starts_with(name) => format!("warning: {warning}"),
            _ => format!("warning: {}: {warning}", font.display()),
        };
        if !self.quiet {
            self.print(&Vec::from_iter(warnings.iter().map(line)), false);
        }
    }

    /// Prints each kind of warning of a batch once, with all that it lists for any font.
    pub fn warn_once(&self, fonts: &[(&Path, &[String])]) {
        let mut kinds: Vec<(&str, Vec<&Path>, Vec<&str>)> = vec![];
        for &(font, warnings) in fonts {
            for warning in warnings {
                let (kind, list) = warning.split_once(": ").unwrap_or((warning, ""));
                let index = kinds.iter().position(|(known, ..)| *known == kind).unwrap_or(kinds.len());
                kinds.extend((index == kinds.len()).then(|| (kind, vec![], vec![])));
                kinds[index].1.push(font);
                kinds[index].2.extend(list.split(", ").filter(|item| !item.is_empty()));
            }
        }
        for (kind, paths, items) in kinds {
            let mut warning = vec![];
            warning.lost(kind, items);
            warning.resize(1, kind.into());
            match paths[..] {
                [path] => self.warn(path, &warning),
                _ if paths.len() == fonts.len() => {
                    self.warn(Path::new(&format!("all {} fonts", paths.len())), &warning)
                }
                _ => self.warn(
                    Path::new(&Vec::from_iter(paths.iter().map(|path| path.to_string_lossy())).join(", ")),
                    &warning,
                ),
            }
        }
    }

    pub fn say(&self, lines: &[String]) {
        if !self.quiet {
            self.print(lines, true);
        }
    }

    pub fn overview(&self, title: String, overview: &Overview) {
        let mut lines = vec![title];
        for (label, figure, remark) in &overview.figures {
            let remark = if remark.is_empty() { String::new() } else { format!(" ({remark})") };
            lines.push(format!("  {:<18}{figure}{remark}", label.to_lowercase()));
        }
        lines.extend(overview.tables.iter().flat_map(table));
        lines.extend((!overview.tables.is_empty()).then(String::new));
        lines.push(overview.verdict.clone());
        self.say(&lines);
    }
}

impl Watcher for Console {
    fn save(&self, outputs: &[(PathBuf, crate::Content)]) -> Result<()> {
        self.saver.save(outputs)
    }

    /// Adds `glyphs` to the bar, and moves it along while `work` runs.
    fn watch<T>(&self, glyphs: usize, work: impl FnOnce(Watch) -> T) -> T {
        self.bar.inc_length(glyphs as u64);
        let step = || self.bar.inc(1);
        let mut watch = Watch::default();
        if !self.bar.is_hidden() {
            watch.progress = Some(&step);
        }
        work(watch)
    }

    /// The bar then starts again, for the glyphs.
    fn watch_pages<T>(&self, pages: usize, work: impl FnOnce(Watch) -> T) -> T {
        self.bar.set_message("pages");
        let result = self.watch(pages, work);
        self.bar.set_message("glyphs");
        self.bar.set_length(0);
        self.bar.reset();
        result
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn table(table: &Table) -> Vec<String> {
    let shown = &table.rows[..table.rows.len().min(1 + MOST_ROWS)];
    let width = |column: usize| shown.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(60);
    let line = |row: &Vec<String>| {
        let cell = |(column, text): (usize, &String)| {
            if column == 0 || table.rows[0][column] == "First glyphs" {
                format!("  {text:<0$}", width(column))
            } else {
                format!("  {text:>0$}", width(column))
            }
        };
        row.iter().enumerate().map(cell).collect()
    };
    let more = (table.rows.len() > shown.len())
        .then(|| format!("  and {} more, which a report lists", grouped(table.rows.len() - shown.len())));
    [String::new(), table.title.clone()].into_iter().chain(shown.iter().map(line)).chain(more).collect()
}
