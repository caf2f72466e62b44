//! Finds connected sets, by union–find.

/// The numbers below a size, divided into disjoint sets that can be joined.
pub(super) struct Partition {
    parents: Vec<usize>,
    sets: usize,
}

impl Partition {
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size).collect(), sets: size }
    }

    /// The smallest member of a number's set.
    pub fn root(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }

    pub fn join(&mut self, one: usize, other: usize) {
        let roots = [self.root(one), self.root(other)];
        if roots[0] != roots[1] {
            self.parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
            self.sets -= 1;
        }
    }

    pub fn is_one_set(&self) -> bool {
        self.sets == 1
    }

    /// The sets that have two or more members, each in ascending order.
    pub fn into_sets(mut self) -> Vec<Vec<usize>> {
        let mut numbers: Vec<(usize, usize)> =
            (0..self.parents.len()).map(|own| (self.root(own), own)).collect();
        numbers.sort_unstable();
        let sets = numbers.chunk_by(|a, b| a.0 == b.0).filter(|set| set.len() > 1);
        sets.map(|set| set.iter().map(|&(_, number)| number).collect()).collect()
    }
}

/// The sets of two or more values that the pairs connect. The sets are sorted, and so is each of them.
pub(super) fn connected<T: Copy + Ord>(pairs: impl IntoIterator<Item = (T, T)>) -> Vec<Vec<T>> {
    let pairs = Vec::from_iter(pairs);
    let mut values = Vec::from_iter(pairs.iter().flat_map(|&(one, other)| [one, other]));
    values.sort_unstable();
    values.dedup();
    let number = |value: T| values.partition_point(|&smaller| smaller < value);
    let mut partition = Partition::new(values.len());
    for (one, other) in pairs {
        partition.join(number(one), number(other));
    }
    let sets = partition.into_sets().into_iter();
    sets.map(|set| set.into_iter().map(|number| values[number]).collect()).collect()
}
