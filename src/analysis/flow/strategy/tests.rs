use super::*;
use crate::language::program::from_text;

const SUMS: &str = "Class main { var N; output I, Sum, Squares;
    while I < N { I := I + 1; Sum := Sum + I; Squares := Squares + I * I; } }";

/// The goals that get a bound, and the work for that.
fn searched(goals: &[Goal], fuel: u64) -> (Vec<Goal>, u64) {
    let (program, meter) = (from_text(SUMS).unwrap(), Meter::default());
    let proof = search(&program, goals, KnownBounds::default(), meter.fuel(fuel)).proof;
    let mut bounded = [Goal::sizes(&program), vec![Goal::Time]].concat();
    bounded.retain(|&goal| proof.as_ref().is_some_and(|proof| proof.bound(goal).is_some()));
    (bounded, meter.spent())
}

#[test]
fn fewer_goals_take_less_work() {
    let sizes = Goal::sizes(&from_text(SUMS).unwrap());
    let [time, peak, all] = [&[][..], &[Goal::Peak], &sizes].map(|goals| searched(goals, BASE));
    assert_eq!((time.0, peak.0), (vec![Goal::Time], vec![Goal::Peak, Goal::Time]));
    assert_eq!(all.0.len(), sizes.len() + 1);
    assert!(time.1 < peak.1 && peak.1 < all.1, "{} {} {}", time.1, peak.1, all.1);
}

#[test]
fn the_search_stops_when_its_fuel_is_spent() {
    let (bounded, work) = searched(&[], 30);
    assert!(bounded.is_empty() && work < 100, "{bounded:?} {work}");
}
