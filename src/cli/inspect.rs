//! `glyphfit audit` and `compare`, which change no font.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::args::{AuditArgs, CompareArgs};
use super::batch;
use super::console::Console;
use crate::command::batch::{Item, items, tell_apart};
use crate::command::reports::named;
use crate::command::{AuditCommand, CompareCommand, Input, Result, Verdict, Watcher, guarded};
use crate::report::index;
use crate::report::index::{AuditDigest, IndexRow};
use crate::{Content, check_targets};

pub(super) fn audit(args: &AuditArgs, console: &Console) -> Result<bool> {
    let reports = console.reports(&args.reports.paths)?;
    let mut items = items(&args.fonts, &args.reading.options(), true, &reports);
    tell_apart(&mut items, &reports);
    let is_batch = items.len() > 1;
    // In a batch, each font has the baseline that `--report` would have named for it, unless one file serves them all.
    let baseline = |item: &Item| {
        let (given, named) = args.baseline.as_ref().map(|given| (given, named(given, &item.name)))?;
        Some(if is_batch && (named.exists() || !given.exists()) { named } else { given.clone() })
    };
    let indexes = if is_batch { Vec::from_iter(reports.pages()) } else { vec![] };
    let inputs = Vec::from_iter(args.fonts.iter().cloned().chain(items.iter().filter_map(baseline)));
    let targets = Vec::from_iter(items.iter().flat_map(|item| item.reports.files()).chain(indexes.iter().copied()));
    check_targets(&Vec::from_iter(inputs.iter().map(PathBuf::as_path)), &targets)?;

    let outcomes = Mutex::new(BTreeMap::new());
    let passed = batch::run(&items, false, console, |_, item| {
        let (deny, glyphs, skip) = (args.deny.clone(), args.glyphs.clone(), args.skip.clone());
        let command = AuditCommand { deny, glyphs, skip, baseline: baseline(item) };
        let (outcome, passed) = match guarded(&item.path, || audit_item(&command, item, console)) {
            Ok(digest) => {
                let passed = digest.denials.is_empty();
                (Ok(digest), Ok(passed))
            }
            Err(failure) => (Err(failure.message.clone()), Err(failure)),
        };
        outcomes.lock().unwrap_or_else(PoisonError::into_inner).insert(item.name.clone(), outcome);
        passed
    });
    let outcomes = outcomes.into_inner().unwrap_or_default();
    let page = |path: &Path| {
        let row = |item: &Item| IndexRow {
            path: item.path.display().to_string(),
            page: named(path, &item.name).file_name().unwrap_or_default().to_string_lossy().into(),
            outcome: outcomes[&item.name].as_ref().map_err(String::as_str),
        };
        (path.to_owned(), Content::File(index::page(&Vec::from_iter(items.iter().map(row))).into()))
    };
    console.save(&Vec::from_iter(indexes.into_iter().map(page)))?;
    passed
}

fn audit_item(command: &AuditCommand, item: &Item, console: &Console) -> Result<AuditDigest> {
    let (font, path) = (item.input().font()?, item.path.as_path());
    let Verdict { audit, denials } = command.run(&font, item.input(), &item.reports, console)?;
    let overview = audit.overview();
    console.warn(path, &overview.notes);
    console.overview(format!("{}: {}", path.display(), audit.font), &overview);
    denials.iter().for_each(|denial| console.error(&format!("{}: {denial}", path.display())));
    Ok(AuditDigest::new(&audit, denials))
}

pub(super) fn compare(args: &CompareArgs, console: &Console) -> Result<bool> {
    let (options, reports) = (args.reading.options(), console.reports(&args.reports.paths)?);
    let command = CompareCommand { tolerance: args.tolerance, strict: args.strict, glyphs: args.glyphs.clone() };
    let report = command.run([&args.before, &args.after].map(|path| Input::file(path, &options)), &reports, console)?;
    let overview = report.overview();
    console.overview(format!("{} against {}", args.after.display(), args.before.display()), &overview);
    Ok(overview.passed)
}
