//! Java in an archive: what is kept of it, its range, and a translation that has changed since.

use super::java::{SEVERAL, SQUARE};
use super::verify::forge;
use crate::support::Folder;

const COUNT: &str =
    "class Count { static int f(int n) { int s = 0; while (s < n) s++; return 0; } }";

#[test]
fn each_method_of_a_file_is_a_program_of_its_own() {
    let folder = Folder::with(&[("Many.java", SEVERAL)]);
    for (entry, done) in [("max/2", "added"), ("max/3", "added"), ("Many.max/2", "updated")] {
        let ran = folder.run(&["archive", "out", "Many.java", "--entry", entry]).ends(0);
        assert!(ran.stdout.starts_with(done), "{}", ran.stdout);
    }
    assert_eq!(folder.read("out/sources/Many_max_2.java"), SEVERAL);
}

#[test]
fn a_file_that_the_entry_does_not_reach_stays_out() {
    let folder = Folder::with(&[
        ("src/App.java", "class App { static int f(int n) { return Count.f(n); } }"),
        ("src/Count.java", COUNT),
        ("src/Keys.java", "class Keys { static String password = \"swordfish\"; }"),
    ]);
    folder.run(&["archive", "out", "src", "--entry", "App.f"]).ends(0);
    let kept = folder.read("out/sources/App_f.java");
    assert!(kept.contains("class App") && kept.contains("class Count"), "{kept}");
    for (file, bytes) in folder.contents("out") {
        assert!(!String::from_utf8_lossy(&bytes).contains("swordfish"), "{file}");
    }
}

#[test]
fn a_range_beyond_its_theorem_is_refused() {
    for (record, words) in
        [("\"holds_up_to\": 50000,", ", for inputs of size up to 50,000"), ("", "")]
    {
        let folder = Folder::with(&[("Square.java", SQUARE)]);
        folder.run(&["archive", "out", "Square.java"]).ends(0);
        let manifest = folder.read("out/manifest.json");
        folder.write("out/manifest.json", &manifest.replace("\"holds_up_to\": 46340,", record));
        forge(&folder, "README.md", |text| {
            let inputs = match record {
                "" => "for all inputs",
                _ => "while each input has a size of at most 50,000, by `no_overflow`",
            };
            text.replace(", for inputs of size up to 46,340", words)
                .replace("while each input has a size of at most 46,340, by `no_overflow`", inputs)
        });
        folder.run(&["verify", "out"]).refuses(1, &["no theorem rules out an overflow"]);
    }
}

/// An edit of the stored Java stands for a translator that has changed.
#[test]
fn java_with_another_translation_is_proved_again() {
    let folder = Folder::with(&[("Count.java", COUNT)]);
    folder.run(&["archive", "out", "--time", "Count.java"]).ends(0);
    let nested = "for (int i = 0; i < n; i++) for (s = 0; s < n; ) s++;";
    forge(&folder, "sources/Count_f.java", |text| text.replace("while (s < n) s++;", nested));
    folder.run(&["verify", "out"]).refuses(
        1,
        &["is not today's translation", "`time_bound`", "oo2coq archive . sources/Count_f.java"],
    );

    forge(&folder, "sources/Count_f.java", |_| COUNT.replace("s = 0", "s = 1"));
    let ran = folder.run(&["verify", "out"]).ends(0);
    assert!(ran.stdout.contains("has another translation by now"), "{}", ran.stdout);
    assert!(ran.stdout.contains("\ntime: n"), "{}", ran.stdout);
}
