//! The size of a study.

/// How many trials a study makes, and from which seed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub effort: f64,
    pub seed: u64,
}

impl Scale {
    pub fn of(self, usual: usize) -> usize {
        (usual as f64 * self.effort).ceil() as usize
    }
}
