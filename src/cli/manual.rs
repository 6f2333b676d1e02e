//! Shell completions and the manual page.

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::Cli;

type ManSection = fn(&Man, &mut dyn std::io::Write) -> std::io::Result<()>;

pub(super) fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = vec![];
    clap_complete::generate(shell, &mut Cli::command(), "glyphfit", &mut script);
    script
}

/// One page, with a section for each command.
pub(super) fn page() -> Vec<u8> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let render = |man: &Man, parts: &[ManSection]| {
        let mut text = vec![];
        parts.iter().try_for_each(|part| part(man, &mut text)).expect("memory can be written");
        String::from_utf8_lossy(&text).into_owned()
    };
    let top =
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_description_section];
    let mut page = render(&Man::new(command.clone()), &top);
    for sub in command.get_subcommands() {
        let body = render(
            &Man::new(sub.clone()),
            &[Man::render_synopsis_section, Man::render_description_section, Man::render_options_section],
        );
        page += &format!(".SH \"GLYPHFIT {}\"\n{}", sub.get_name().to_uppercase(), body.replace(".SH ", ".SS "));
    }
    page.into()
}
