//! Shell completions and the manual page, both made from the grammar.

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::Cli;
use super::console::Console;
use super::{Ended, Status};

pub fn completions(shell: clap_complete::Shell, console: &Console) -> Ended {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tombac", &mut script);
    console.print(script).map(|()| Status::Pass)
}

/// One page, with a section for each action.
pub fn page(console: &Console) -> Ended {
    let mut page = Vec::new();
    console.written(render(&mut page))?;
    console.print(page).map(|()| Status::Pass)
}

fn render(page: &mut Vec<u8>) -> std::io::Result<()> {
    let mut grammar = Cli::command().disable_help_subcommand(true);
    grammar.build();
    let man = Man::new(grammar.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_description_section(page)?;
    for action in grammar.get_subcommands() {
        let (man, mut section) = (Man::new(action.clone()), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        page.extend(format!(".SH \"TOMBAC {}\"\n", action.get_name().to_uppercase()).bytes());
        page.extend(String::from_utf8_lossy(&section).replace(".SH ", ".SS ").bytes());
    }
    man.render_extra_section(page)
}
