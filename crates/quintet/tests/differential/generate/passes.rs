//! Lists of passes to run, and sets of passes to skip. Each name is a part, so a find's list shrinks with its program.

use quintet::stages::ssa::{PASSES, Role};

use super::dice::Dice;

/// Passes in any order and with repeats, for `--passes`.
pub fn list(dice: &mut Dice) -> Vec<&'static str> {
    let optimising = named(Role::Optimising);
    let mut names = match dice.between(0, 2) {
        0 => Vec::from_iter((0..dice.between(1, 6)).map(|_| dice.pick(&optimising))),
        1 => Vec::from_iter((0..dice.between(7, 30)).map(|_| dice.pick(&optimising))),
        _ => {
            // Nearly the usual order, in which each pass finds most to do.
            let mut names = optimising.clone();
            for _ in 0..dice.between(1, 8) {
                names.insert(dice.between(0, names.len()), dice.pick(&optimising));
            }
            names
        }
    };
    match dice.between(0, 2) {
        0 => names.retain(|&name| name != "tidy"),
        1 => names.insert(0, "tidy"),
        _ => {}
    }
    names.extend(named(Role::Polishing));
    keep(dice, names, 80)
}

/// Passes to leave out, for `--skip`.
pub fn skipped(dice: &mut Dice) -> Vec<&'static str> {
    let percent = dice.pick(&[8, 20, 50]);
    keep(dice, [named(Role::Optimising), named(Role::Polishing)].concat(), percent)
}

fn named(role: Role) -> Vec<&'static str> {
    PASSES.iter().filter(|pass| pass.role == role).map(|pass| pass.name).collect()
}

/// About so many in a hundred of the names.
fn keep(dice: &mut Dice, mut names: Vec<&'static str>, percent: usize) -> Vec<&'static str> {
    names.retain(|_| {
        let outer = dice.enter();
        let is_kept = dice.chance(percent);
        dice.leave(outer);
        is_kept
    });
    names
}
