//! The tables of `docs/library.md` are those of the models.

use std::fs;
use std::process::Command;

use crate::support::{Folder, Ran, path};

/// The parameters of a method, and each step that is measured in one.
const STEPS: &[(&str, &[&str])] = &[
    ("int n, int m", &["new int[n]", "new int[n][m]"]),
    (
        "int[] a, int x",
        &[
            "a.clone()",
            "Arrays.fill(a, x)",
            "Arrays.sort(a)",
            "Arrays.binarySearch(a, x)",
            "Arrays.stream(a).sum()",
        ],
    ),
    (
        "String s, String t, int i",
        &[
            "s.charAt(i)",
            "s.substring(i)",
            "s + t",
            "s.equals(t)",
            "s.indexOf(t)",
            "s.toCharArray()",
            "s.hashCode()",
        ],
    ),
    (
        "StringBuilder b, String s",
        &["b.append('x')", "b.append(s)", "b.insert(0, 'x')", "b.reverse()", "b.toString()"],
    ),
    (
        "ArrayList<Integer> list, int i",
        &[
            "list.get(i)",
            "list.add(i)",
            "list.add(0, i)",
            "list.remove(0)",
            "list.contains(i)",
            "new ArrayList<>(list)",
            "Collections.sort(list)",
        ],
    ),
    ("LinkedList<Integer> linked, int i", &["linked.addFirst(i)", "linked.get(i)"]),
    ("ArrayDeque<Integer> deque, int x", &["deque.push(x)", "deque.pollLast()"]),
    ("PriorityQueue<Integer> heap, int x", &["heap.peek()", "heap.offer(x)", "heap.poll()"]),
    (
        "HashMap<Integer, Integer> hashMap, int x",
        &["hashMap.get(x)", "hashMap.put(x, x)", "hashMap.containsValue(x)"],
    ),
    ("HashSet<String> words, String s", &["words.add(s)"]),
    ("TreeMap<Integer, Integer> treeMap, int x", &["treeMap.put(x, x)", "treeMap.floorKey(x)"]),
];

fn manual_has(table: &str) {
    let manual = fs::read_to_string(path("docs/library.md")).unwrap();
    assert!(manual.contains(&format!("|\n{table}\n")), "the rows are now:\n{table}");
}

#[test]
fn the_manual_has_the_order_that_each_step_is_charged() {
    let steps = Vec::from_iter(
        STEPS.iter().flat_map(|(given, steps)| steps.iter().map(move |it| (given, it))),
    );
    let method = |(at, (given, step)): (usize, &(&&str, &&str))| {
        let is_value = step.starts_with("new int") || step.contains(" + ");
        let binding = if is_value { "var made = " } else { "" };
        format!("  public static void step{at}({given}) {{ {binding}{step}; }}\n")
    };
    let methods: String = steps.iter().enumerate().map(method).collect();
    let folder = Folder::with(&[(
        "Steps.java",
        &format!("import java.util.*;\nclass Steps {{\n{methods}}}\n"),
    )]);
    let json = folder.run(&["survey", "--cost", "--json", "Steps.java"]).ends(0).json();
    let orders =
        json["entries"].as_array().unwrap().iter().map(|it| it["cost"]["order"].as_str().unwrap());
    let rows =
        steps.iter().zip(orders).map(|((_, step), order)| format!("| `{step}` | `O({order})` |\n"));
    manual_has(&rows.collect::<String>());
}

#[test]
fn the_manual_lists_each_method_that_has_a_model() {
    let folder = Folder::with(&[]);
    let files = |place| fs::read_dir(place).unwrap().map(|it| it.unwrap().path());
    let mut javac = Command::new("javac");
    javac.arg("-d").arg(folder.path("")).arg(path("tests/it/library/Lister.java"));
    Ran::of(javac.args(files(path("src/java/models")))).ends(0);
    let names = files(folder.path("models")).map(|it| it.file_stem().unwrap().to_owned());
    let mut java = Command::new("java");
    java.arg("-cp").arg(folder.path("")).arg("models.Lister").args(names);
    manual_has(&Ran::of(&mut java).ends(0).stdout);
}
