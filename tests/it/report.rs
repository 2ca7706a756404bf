//! The HTML report, as a browser shows it.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, Ran, path};

/// Loads the page in frames of two widths, and writes out what each shows.
const PROBE: &str = r#"<!DOCTYPE html><meta charset="utf-8"><body><script>
const seen = [];
for (const width of [1200, 340]) {
  const frame = Object.assign(document.createElement("iframe"), { width, srcdoc: PAGE });
  frame.onload = () => {
    const page = frame.contentDocument, root = page.documentElement;
    const all = (selector) => [...page.querySelectorAll(selector)];
    const box = (element) => element.getBoundingClientRect();
    const texts = (selector) => all(selector).map((element) => element.textContent);
    const code = (remark) => remark.closest(".line").querySelector("code");
    seen[width > 1000 ? 0 : 1] = {
      sideways: root.scrollWidth > root.clientWidth,
      clipped: all(".rows").some((it) => it.scrollWidth > it.clientWidth),
      active: all("script, img, link, iframe, [src], [href]:not([href^='#'])").length,
      source: texts(".line > code").join("\n"),
      remarks: all(".remark").map((it) => [code(it).textContent, it.textContent]),
      beside: all(".remark").every((it) => box(it).left >= box(code(it)).right),
      banners: texts(".banner strong"),
      reasons: texts(".reason"),
      cost: texts('#cost'),
      folded: all("details:not([open]) h2").map((it) => it.textContent),
      rows: all("tr").map((row) => [...row.cells].map((cell) => cell.textContent)),
      obligations: texts(".obligations code"),
      calls: all(".calls text").filter((it) => box(it).width > 0).map((it) => it.textContent),
      plots: Object.fromEntries(all("figure").map((it) => [it.querySelector("code").textContent, {
        dots: [...it.querySelectorAll("circle")].filter((dot) => box(dot).width > 0).length,
        last: [...it.querySelectorAll(".point:last-child td")].map((cell) => cell.textContent),
      }])),
    };
    const escape = (c) => "\\u" + c.charCodeAt(0).toString(16).padStart(4, "0");
    document.title = "SEEN" + JSON.stringify(seen).replace(/[<>& ]/g, escape) + "SEEN";
  };
  document.body.append(frame);
}
</script>"#;

/// The address of a page on this machine. A snap of Chromium cannot read our temporary files.
fn serve(page: String) -> String {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/", server.local_addr().unwrap());
    let reply = format!("HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n{page}");
    std::thread::spawn(move || {
        for mut client in server.incoming().flatten() {
            let reply = reply.clone();
            std::thread::spawn(move || {
                let request = BufReader::new(&client).lines().map_while(Result::ok);
                request.take_while(|line| !line.is_empty()).for_each(drop);
                client.write_all(reply.as_bytes())
            });
        }
    });
    address
}

/// What Chromium shows of the page: wide, then narrow.
fn browse(html: &str) -> [Value; 2] {
    let folder = tempfile::tempdir().unwrap();
    let literal = Value::from(html).to_string().replace('<', "\\u003c");
    let address = serve(PROBE.replace("PAGE", &literal));
    let found = Ran::of(&mut Command::new(path("scripts/browser")));
    assert_eq!(found.status, Some(0), "this test needs Chromium: run `scripts/need chromium`");
    let browser = found.stdout.trim();
    // SAFETY: geteuid has no preconditions.
    let root = unsafe { libc::geteuid() } == 0;
    let output = Command::new(browser)
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update", "--dump-dom"])
        .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        .arg("--no-proxy-server")
        .args(root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(address)
        .output()
        .unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let title = dom.split_once("<title>SEEN").and_then(|(_, rest)| rest.split_once("SEEN</title>"));
    let (json, _) = title.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    serde_json::from_str(json).unwrap()
}

const SAVINGS: &str =
    "// </code></div><script>document.body.remove()</script> <img src=x> &amp; {{ 1 }}
Class Account {
  var Balance;
  deposit(amount) { Balance.add(amount); }
}
Class main {
  var Days, Pay, Größe, AnAttributeWithANameSoLongThatItDoesNotFitOnTheScreenOfAPhoneAtAll;
  loop Days { Größe.deposit(Pay); }
}";

const DOUBLING: &str = "Class main { var N, X; loop N { X.add(X); } }";

fn report(program: &str, options: &[&str]) -> Ran {
    Folder::with(&[("<b>.oo", program)]).run(&[&["report", "<b>.oo"], options].concat())
}

#[test]
fn a_browser_shows_the_bounds_wide_and_narrow() {
    let [wide, narrow] = browse(&report(SAVINGS, &[]).ends(0).stdout);
    for seen in [&wide, &narrow] {
        assert_eq!((&seen["sideways"], &seen["active"]), (&json!(false), &json!(0)));
        assert_eq!(seen["source"], SAVINGS);
        assert_eq!(seen["banners"][0], "Verdict: polynomial");
        assert_eq!(seen["banners"][1], "Time: polynomial");
        assert!(seen["banners"][2].as_str().unwrap().starts_with("Checked by Coq "));
        assert_eq!(seen["calls"], json!(["Account.deposit(amount)", "main", "built-in add(y)"]));
        assert_eq!(
            seen["plots"]["Größe ≤ Größe + Days*Pay"],
            json!({ "dots": 12, "last": ["37", "157", "157"] })
        );
        assert_eq!(seen["plots"]["time ≤ 2*Days"]["last"], json!(["12", "24", "24"]));
        assert!(seen["obligations"][0].is_string());
    }
    assert_eq!((&wide["beside"], &narrow["beside"]), (&json!(true), &json!(false)));
    let remarks: Vec<[String; 2]> = serde_json::from_value(wide["remarks"].clone()).unwrap();
    for (code, remark) in
        [("deposit(amount) {", "theta_deposit(amount, self) = "), ("loop Days", "T*Pay")]
    {
        let beside = |[line, text]: &[String; 2]| line.contains(code) && text.contains(remark);
        assert!(remarks.iter().any(beside), "{remarks:?}");
    }
}

#[test]
fn a_browser_shows_a_refuted_program_running_away() {
    let [_, seen] = browse(&report(DOUBLING, &[]).ends(1).stdout);
    assert_eq!(seen["sideways"], false);
    assert_eq!(seen["banners"][0], "Verdict: superpolynomial");
    assert_eq!(seen["banners"][1], "Time: polynomial");
    assert!(seen["banners"][2].as_str().unwrap().starts_with("Checked by Coq "));
    assert!(seen["reasons"][0].as_str().unwrap().contains("<b>.oo:1:"));
    let size: u64 = seen["plots"]["X"]["last"][1].as_str().unwrap().parse().unwrap();
    assert!(size >= 1 << 12, "{size}");
}

#[test]
fn an_unchecked_page_says_so_and_is_the_same_each_time() {
    let page = report(SAVINGS, &["--no-check"]).ends(0).stdout;
    assert!(page.contains("Not checked by Coq") && !page.contains("Checked by Coq"));
    assert_eq!(report(SAVINGS, &["--no-check"]).stdout, page);
}

#[test]
fn what_is_too_large_to_draw_is_listed_or_left_out() {
    let methods: String = (0..70).map(|i| format!("f{i}() {{ this.f{}(); }}\n", i + 1)).collect();
    let squarings = "N := X; Y := X; X := 0; loop N { X.add(Y); }\n".repeat(40);
    let program =
        format!("Class C {{ {methods} f70() {{ }} }} Class main {{ var N, X, Y; {squarings} }}");
    let page = report(&program, &["--no-check"]).ends(0).stdout;
    assert!(page.contains("C.f69() → C.f70()") && page.contains("nothing to plot"));
}

#[test]
fn a_page_shows_only_the_attributes_that_were_asked_about() {
    let page = report(DOUBLING, &["--no-check", "--only", "N"]).ends(0).stdout;
    assert!(page.contains("<td><code>N</code>") && !page.contains("<td><code>X</code>"));
    assert!(!page.contains("<h2>Reasons"));
}

#[test]
fn the_hot_spot_and_an_endless_run_are_shown() {
    let page = report(
        &std::fs::read_to_string(path("examples/sort.oo")).unwrap(),
        &["--no-check", "--time"],
    )
    .ends(0)
    .stdout;
    let hot: Vec<_> =
        page.split("<div class=\"line\"").filter(|line| line.contains("(hot spot)")).collect();
    assert!(hot.len() == 1 && hot[0].contains("while J"), "{hot:?}");
    let page =
        report("Class main { var N; while N != 0 { N := N - 2; } }", &["--time"]).ends(1).stdout;
    assert!(
        page.contains("Time: endless")
            && page.contains("The refutation of a bound on time is proved")
    );
}

#[test]
fn the_page_of_a_method_leads_with_its_order_and_the_worst_runs() {
    let sort = "class Sort { static void insertion(int[] a) {
      for (int i = 1; i < a.length; i++) { int key = a[i], j = i;
        for (; j > 0 && key < a[j - 1]; j--) { a[j] = a[j - 1]; }
        a[j] = key; }
    } }";
    let folder = Folder::with(&[("Sort.java", sort)]);
    let [_, seen] = browse(&folder.run(&["report", "--no-check", "Sort.java"]).ends(0).stdout);
    assert_eq!((&seen["sideways"], &seen["calls"]), (&json!(false), &json!([])));
    assert_eq!(
        (&seen["banners"][0], &seen["folded"]),
        (&json!("Cost: O(a.length^2), exactly"), &json!(["Obligations"]))
    );
    assert!(seen["cost"][0].as_str().unwrap().contains("Costliest: line 3"), "{}", seen["cost"]);
    let (_, plot) = seen["plots"].as_object().unwrap().iter().next().unwrap();
    // A falling array of 32 items takes 31 outer rounds and 496 inner ones.
    assert_eq!((&plot["last"][0], &plot["last"][1]), (&json!("32"), &json!("527")));
    let alone = folder.run(&["report", "--no-check", "--cost", "Sort.java"]).ends(0).stdout;
    assert!(
        alone.contains("Cost: O(a.length^2)")
            && !alone.contains("Verdict")
            && !alone.contains("<h2>Bounds")
    );
}

#[test]
fn the_call_graph_of_java_starts_at_its_entry() {
    let text = "class A { public static int f() { return g(); } static int g() { return 1; } }";
    let page = Folder::with(&[("A.java", text)]).run(&["report", "--no-check", "A.java"]).ends(0);
    assert_eq!(browse(&page.stdout)[0]["calls"], json!(["A.g()", "A.f"]));
}

#[test]
fn a_long_path_hides_no_remark_of_a_survey() {
    let folder = Folder::with(&[(&format!("{}.oo", "long_name_".repeat(20)), DOUBLING)]);
    let ran = folder.run(&["survey", "--require", "O(N)", "--format", "html", "."]).ends(0);
    assert_eq!(browse(&ran.stdout)[0]["clipped"], false);
}

#[test]
fn a_browser_shows_a_survey_with_its_failures_first() {
    let square = "Class main { var N; loop N { loop N { } } }";
    let folder = Folder::with(&[("a.oo", DOUBLING), ("<b>.oo", square), ("z.oo", square)]);
    let ran = folder.run(&["survey", "--require", "O(N)", "--format", "html", "."]).ends(1);
    let [_, seen] = browse(&ran.stdout);
    assert_eq!((&seen["sideways"], &seen["active"]), (&json!(false), &json!(0)));
    assert_eq!(seen["banners"], json!(["2 of 3 fail"]));
    let names = Value::from_iter(seen["rows"].as_array().unwrap().iter().map(|row| row[1].clone()));
    assert_eq!(names, json!(["name", "<b>", "z", "name", "a"]));
}

#[test]
fn an_order_without_a_lower_bound_is_not_called_exact() {
    let sort = "class Sort { static void insertion(int[] a) {
      for (int i = 1; i < a.length; i++)
        for (int j = i; j > 0 && a[j] < a[j - 1]; j--) { int t = a[j]; a[j] = a[j - 1]; a[j - 1] = t; }
    } }";
    let folder = Folder::with(&[("Sort.java", sort)]);
    let [_, seen] = browse(&folder.run(&["report", "--no-check", "Sort.java"]).ends(0).stdout);
    assert_eq!(seen["banners"][0], json!("Cost: O(a.length^2)"));
}
