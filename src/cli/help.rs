//! Shell completions and the manual page, both made from the definition of the arguments.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::arguments::Arguments;

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = vec![];
    clap_complete::generate(shell, &mut Arguments::command(), "oo2coq", &mut script);
    script
}

/// One page, with a section for each command.
pub fn man_page() -> Vec<u8> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let render = |command: &clap::Command| {
        let mut page = vec![];
        Man::new(command.clone()).render(&mut page).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&page).replace(".SH EXTRA", ".SH NOTES")
    };
    // The list of subcommands would refer to pages that do not exist.
    let mut page = render(&command.clone().mut_subcommands(|each| each.hide(true)));
    for each in command.get_subcommands() {
        let own = render(each);
        let sections = own.find(".SH SYNOPSIS").map_or("", |start| &own[start..]);
        page += &format!(".SH \"OO2COQ {}\"\n", each.get_name().to_uppercase());
        page += &sections.replace(".SH ", ".SS ");
    }
    page.into_bytes()
}
