//! Runs the commands of the README and the tutorial, and holds their pages to the real output.
//!
//! A `console` block has commands after `$ `, each with what it prints. A line of `…` stands for any lines. A `toml`
//! block whose first line is a comment is saved under the name in that comment.

use crate::support::{Folder, sample};

const ELLIPSIS: &str = "…";
/// The ways in which a page starts the command.
const PROGRAMS: [&str; 2] = ["glyphfit ", "cargo run --release -- "];

/// Whether some lines are those that are `shown`.
fn is_shown(shown: &[&str], lines: &[&str]) -> bool {
    match shown.split_first() {
        None => lines.is_empty(),
        Some((&ELLIPSIS, rest)) => (0..=lines.len()).any(|skipped| is_shown(rest, &lines[skipped..])),
        Some((first, rest)) => lines.first() == Some(first) && is_shown(rest, &lines[1..]),
    }
}

/// Runs one command, which is followed by what it must print.
fn run(folder: &Folder, step: &str) {
    let (command, shown) = step.split_once('\n').unwrap();
    let arguments = PROGRAMS.iter().find_map(|program| command.strip_prefix(program)).unwrap();
    for name in arguments.split(' ').filter_map(|word| word.strip_prefix("sample-fonts/")) {
        folder.write(&format!("sample-fonts/{name}"), sample(name));
    }
    let printed = folder.run(arguments);
    let [shown, lines] = [shown, &printed].map(|text| Vec::from_iter(text.lines()));
    assert!(is_shown(&shown, &lines), "$ {command}\n{printed}");
}

/// Follows a page from top to bottom, in a folder of its own. Gives that, and the number of commands.
fn follow(page: &str) -> (Folder, usize) {
    let (folder, mut commands) = (Folder::with(&[]), 0);
    for block in page.replace('\r', "").split("```").skip(1).step_by(2) {
        if let Some((name, _)) = block.strip_prefix("toml\n# ").and_then(|rest| rest.split_once('\n')) {
            folder.write(name, &block["toml\n".len()..]);
        } else if let Some(session) = block.strip_prefix("console\n$ ") {
            for step in session.split("\n$ ") {
                run(&folder, step);
                commands += 1;
            }
        }
    }
    (folder, commands)
}

#[test]
fn the_readme_restores_revives_and_compresses_with_the_results_that_it_shows() {
    let (folder, commands) = follow(include_str!("../../README.md"));
    assert_eq!(commands, 3);
    assert_eq!(folder.list(""), ["Inter.css", "Inter.woff2", "Restored.otf", "Revived.otf", "sample-fonts"]);
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    let (folder, commands) = follow(include_str!("../../docs/tutorial.md"));
    assert!(commands >= 8 && folder.read("Revival.woff2").starts_with(b"wOF2"));
}

#[test]
fn an_ellipsis_stands_for_lines_and_nothing_else_may_differ() {
    assert!(is_shown(&["a", ELLIPSIS, "d"], &["a", "b", "c", "d"]));
    assert!(!is_shown(&["a", ELLIPSIS, "c"], &["a", "b", "c", "d"]) && !is_shown(&["a", "c"], &["a", "b", "c"]));
}
