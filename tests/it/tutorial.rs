//! Each command of `docs/tutorial.md` prints what the page shows.

use std::path::Path;
use std::process::Command;

use crate::support::{Folder, Ran, cache_home, compiling, path};

#[test]
fn each_command_prints_what_is_shown() {
    let (page, folder, mut commands) =
        (std::fs::read_to_string(path("docs/tutorial.md")).unwrap(), Folder::with(&[]), 0);
    let tool = Path::new(env!("CARGO_BIN_EXE_oo2coq")).parent().unwrap().display();
    for block in page.split("```").skip(1).step_by(2) {
        let Some(console) = block.strip_prefix("console\n") else {
            let text = block.trim_start();
            folder.write(text.lines().next().unwrap().strip_prefix("// ").unwrap(), text);
            continue;
        };
        for (command, shown) in
            console.split("$ ").skip(1).map(|step| step.split_once('\n').unwrap())
        {
            let script = format!("PATH='{tool}':$PATH; {}", command.replace("coqc ", &compiling()));
            let ran = Ran::of(
                Command::new("sh")
                    .args(["-c", &script])
                    .env("XDG_CACHE_HOME", cache_home())
                    .current_dir(folder.path(".")),
            );
            assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (Some(0), shown, ""), "{command}");
            commands += 1;
        }
    }
    assert_eq!(commands, 10);
}
