//! `oo2coq graph`.

use crate::support::Folder;

#[test]
fn methods_are_grouped_by_class() {
    let program = "Class node { var Größe; get() { return Größe; } get(x) { Größe.add(x); } }
        Class edge { get() { } }
        Class main { var X, Y : node; X.get(); Y.get(); Y.get(X); }";
    let ran = Folder::with(&[("prog.oo", program)]).run(&["graph", "prog.oo"]).ends(0);
    insta::assert_snapshot!(ran.stdout);
}

#[test]
fn a_cycle_is_drawn_in_red_and_reported() {
    let program =
        "Class A { ping() { this.pong(); } pong() { this.ping(); this.end(); } end() { } }
        Class main { var X; X.ping(); }";
    let ran = Folder::with(&[("prog.oo", program)]).run(&["graph", "prog.oo"]);
    insta::assert_snapshot!(ran.ends(2).says(&["A.ping -> A.pong -> A.ping"]).stdout);
}

#[test]
fn any_other_fault_leaves_no_graph() {
    let folder = Folder::with(&[("prog.oo", "Class main { var X; X.ping(); }")]);
    folder.run(&["graph", "prog.oo"]).refuses(2, &["prog.oo:1:23", "no class has a method"]);
}
