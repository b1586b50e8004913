//! The `meteorgram` command.

fn main() {}
