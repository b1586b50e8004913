//! Splits a block's one procedure into a process for each signal, and one for the registers.
//!
//! A signal that is read before its last assignment shares its process with the reader. So the
//! processes depend on each other only as the signals do, and no tool sees a loop that is not there.

use super::statement::{Statement, targets, uses};
use super::symbols::{Id, Role, Symbols};
use std::collections::{BTreeMap, BTreeSet};

pub struct Processes {
    /// Each with the signals that it drives, in the order of the source.
    pub combinational: Vec<(BTreeSet<Id>, Vec<Statement>)>,
    /// The assignments to the registers whose next value nothing else needs.
    pub clocked: Vec<Statement>,
}

pub fn split(symbols: &Symbols, mut code: Vec<Statement>) -> Processes {
    drop_overwritten(&mut code, &mut BTreeSet::new());
    let mut groups: Vec<BTreeSet<Id>> = Vec::new();
    for target in targets(&code) {
        if groups.iter().all(|group| !group.contains(&target)) {
            groups.push([target].into());
        }
    }
    join_early_readers(&code, &mut BTreeMap::new(), &mut groups);
    let read = uses(&code).symbols;
    let is_direct = |id: &Id| matches!(symbols[*id].role, Role::Next(_)) && !read.contains(id);
    let (direct, groups): (Vec<_>, Vec<_>) =
        groups.into_iter().partition(|group| group.iter().all(is_direct));
    let mut clocked = code.clone();
    drop_holds(symbols, &mut clocked, &mut BTreeSet::new());
    let with_code = |group| {
        let code = slice(&code, &group);
        (group, code)
    };
    Processes {
        combinational: groups.into_iter().map(with_code).collect(),
        clocked: slice(&clocked, &direct.into_iter().flatten().collect()),
    }
}

/// Walks backward. `doomed` holds the signals that are surely assigned again before they are read.
fn drop_overwritten(block: &mut Vec<Statement>, doomed: &mut BTreeSet<Id>) {
    for index in (0..block.len()).rev() {
        match &mut block[index] {
            Statement::Assign { target, .. } if doomed.contains(target) => {
                block.remove(index);
                continue;
            }
            Statement::Assign { target, range, .. } if range.is_empty() => {
                doomed.insert(*target);
            }
            statement => {
                let branches = statement.blocks_mut().into_iter().map(|branch| {
                    let mut doomed = doomed.clone();
                    drop_overwritten(branch, &mut doomed);
                    doomed
                });
                if let Some(in_all) = branches.reduce(|a, b| &a & &b) {
                    *doomed = in_all;
                }
            }
        }
        if let (Some(code), _) = block[index].parts() {
            doomed.retain(|id| !code.uses.symbols.contains(id));
        }
    }
}

/// `readers` has, for each signal, those whose values have depended on it so far.
fn join_early_readers(
    block: &[Statement],
    readers: &mut BTreeMap<Id, BTreeSet<Id>>,
    groups: &mut Vec<BTreeSet<Id>>,
) {
    for statement in block {
        let (Some(code), branches) = statement.parts() else { continue };
        let assigned = targets(std::slice::from_ref(statement));
        for &signal in &code.uses.symbols {
            readers.entry(signal).or_default().extend(&assigned);
        }
        if let Statement::Assign { target, .. } = statement {
            for reader in readers.get(target).into_iter().flatten() {
                let place = |id| groups.iter().position(|group| group.contains(id));
                if let Some((a, b)) = place(target).zip(place(reader)).filter(|(a, b)| a != b) {
                    let later = groups.remove(a.max(b));
                    groups[a.min(b)].extend(later);
                }
            }
        }
        let before = if branches.is_empty() { BTreeMap::new() } else { readers.clone() };
        for branch in branches {
            let mut within = before.clone();
            join_early_readers(branch, &mut within, groups);
            within.into_iter().for_each(|(id, more)| readers.entry(id).or_default().extend(more));
        }
    }
}

/// A register that is not assigned at an edge keeps its value anyway.
fn drop_holds(symbols: &Symbols, block: &mut Vec<Statement>, assigned: &mut BTreeSet<Id>) {
    block.retain_mut(|statement| {
        if let Statement::Assign { target, value, .. } = statement {
            let holds =
                matches!(symbols[*target].role, Role::Next(q) if value.text == symbols[q].name);
            if holds && !assigned.contains(target) {
                return false;
            }
            assigned.insert(*target);
        }
        let before = assigned.clone();
        for branch in statement.blocks_mut() {
            let mut within = before.clone();
            drop_holds(symbols, branch, &mut within);
            assigned.extend(within);
        }
        true
    });
}

/// The statements that decide the signals of `group`.
fn slice(block: &[Statement], group: &BTreeSet<Id>) -> Vec<Statement> {
    let keep = |statement: &Statement| {
        if let Statement::Comment { owner, .. } = statement {
            return owner.is_some_and(|owner| group.contains(&owner)).then(|| statement.clone());
        }
        if !targets(std::slice::from_ref(statement)).iter().any(|target| group.contains(target)) {
            return None;
        }
        let mut statement = statement.clone();
        for branch in statement.blocks_mut() {
            *branch = slice(branch, group);
            if targets(branch).is_empty() {
                branch.clear();
            }
        }
        Some(statement)
    };
    block.iter().filter_map(keep).collect()
}
