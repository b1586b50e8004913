//! Prints a figure beside its bound, and says whether it keeps to it.

pub fn judge(figure: String, bound: &str, met: bool) -> bool {
    println!("  {figure}; bound: {bound}: {}", if met { "met" } else { "MISSED" });
    met
}

/// A figure that must not round, at `places`, to more than `bound`.
pub fn at_most(name: &str, figure: f64, bound: f64, places: usize) -> bool {
    let met = figure < bound + 0.5 / 10f64.powi(places as i32);
    judge(format!("{name}: {figure:.places$}"), &format!("{bound} at most"), met)
}

/// A figure that must not round, at `places`, to less than `bound`.
pub fn at_least(name: &str, figure: f64, bound: f64, places: usize) -> bool {
    let met = figure > bound - 0.5001 / 10f64.powi(places as i32);
    judge(format!("{name}: {figure:.places$}"), &format!("{bound} at least"), met)
}
