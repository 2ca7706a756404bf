//! The files that a survey takes: those that are named, and in a folder all but tests and build output.

use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::arguments::Survey;
use crate::cli::{Failure, input, output};
use crate::language::diagnostic::count;
use crate::language::limits;
use crate::system::files::read_up_to;
use crate::system::walk;

const BUILD_FILES: [&str; 5] =
    ["pom.xml", "build.gradle", "build.gradle.kts", "build.xml", ".classpath"];
/// These hold no sources of the project where they stand beside a build file. Elsewhere they may be packages.
const BESIDE_A_BUILD_FILE: [&str; 6] = ["target", "build", "out", "bin", "test", "tests"];
const TEST_FRAMEWORKS: [&str; 3] = ["org.junit.", "junit.framework.", "org.testng."];

/// In order, and each once.
pub fn chosen(arguments: &Survey) -> Result<Vec<PathBuf>, Failure> {
    let (mut files, mut left_out) = (vec![], 0);
    for path in &arguments.paths {
        let found = walk::find(path, &["java", "oo"], &arguments.java.exclude);
        for file in found.map_err(|error| input::unreadable(path, error))? {
            arguments.output.spare(&file)?;
            match arguments.all || file == *path || !is_aside(path, &file) {
                true => files.push(file),
                false => left_out += 1,
            }
        }
    }
    if left_out > 0 {
        let files = count(left_out, "file");
        output::tell(&output::note(&format!(
            "left out {files} of tests and build output; --all takes them"
        )));
    }
    files.sort();
    files.dedup();
    Ok(files)
}

/// Whether a file below the folder is a test, or was written by a build.
fn is_aside(folder: &Path, file: &Path) -> bool {
    let mut around = file.ancestors().skip(1).take_while(|&it| it != folder);
    around.any(holds_no_sources) || walk::has_extension(file, "java") && imports_a_framework(file)
}

fn holds_no_sources(folder: &Path) -> bool {
    let (Some(parent), Some(name)) = (folder.parent(), folder.file_name()) else { return false };
    let name = name.to_string_lossy();
    // Maven and Gradle keep each further set of sources beside `src/main`.
    let is_test_set = ["test", "testFixtures", "it"].contains(&&*name) || name.ends_with("Test");
    is_test_set && parent.join("main").is_dir() && folder.join("java").is_dir()
        || BESIDE_A_BUILD_FILE.contains(&&*name)
            && BUILD_FILES.iter().any(|file| parent.join(file).is_file())
}

fn imports_a_framework(file: &Path) -> bool {
    // A file that cannot be read stays in, and gets a row that says so.
    let bytes = fs::File::open(file).and_then(|it| read_up_to(it, limits::FILE_BYTES));
    String::from_utf8_lossy(&bytes.unwrap_or_default()).lines().any(|line| {
        let mut words = line.split_whitespace().filter(|&word| word != "static");
        words.next() == Some("import")
            && words
                .next()
                .is_some_and(|name| TEST_FRAMEWORKS.iter().any(|it| name.starts_with(it)))
    })
}
