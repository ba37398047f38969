//! A sorted multiset of numbers that counts the keys up to any limit in O(log N): a B-tree with sizes.
//!
//! docs/performance.md has its gain over the indexset crate.

const MOST_ENTRIES: usize = 64;

/// The keys, none of which is NaN.
#[derive(Clone, Default)]
pub struct CountedSet {
    root: TreeNode,
}

/// A leaf has only keys. A branch has each child's largest key and size.
#[derive(Clone, Default)]
struct TreeNode {
    keys: Vec<f64>,
    sizes: Vec<u32>,
    children: Vec<TreeNode>,
}

impl CountedSet {
    /// Adds a key, which may be there already.
    pub fn insert(&mut self, key: f64) {
        self.root.insert(key);
        if self.root.keys.len() >= MOST_ENTRIES {
            let root = std::mem::take(&mut self.root);
            self.root.insert_child(0, root);
            self.root.split(0);
        }
    }

    /// Removes one copy of a key that is in the set.
    pub fn remove(&mut self, key: f64) {
        self.root.remove(key);
        if self.root.children.len() == 1 {
            self.root = self.root.remove_child(0);
        }
    }

    /// How many keys are at most `limit`.
    pub fn count_up_to(&self, limit: f64) -> usize {
        let mut node = &self.root;
        let mut count = 0;
        loop {
            let whole = node.count(|key| key <= limit);
            count += node.size_of_first(whole);
            match node.children.get(whole) {
                Some(child) => node = child,
                None => return count as usize,
            }
        }
    }
}

impl TreeNode {
    /// A scan beats a binary search here, since no load waits for the one before.
    fn count(&self, is_before: impl Fn(f64) -> bool) -> usize {
        self.keys.iter().filter(|&&key| is_before(key)).count()
    }

    fn size_of_first(&self, entries: usize) -> u32 {
        if self.children.is_empty() { entries as u32 } else { self.sizes[..entries].iter().sum() }
    }

    fn insert(&mut self, key: f64) {
        let at = self.count(|other| other < key);
        if self.children.is_empty() {
            return self.keys.insert(at, key);
        }
        let at = at.min(self.children.len() - 1);
        self.children[at].insert(key);
        self.keys[at] = self.keys[at].max(key);
        self.sizes[at] += 1;
        if self.children[at].keys.len() >= MOST_ENTRIES {
            self.split(at);
        }
    }

    fn remove(&mut self, key: f64) {
        let at = self.count(|other| other < key);
        let Some(child) = self.children.get_mut(at) else {
            self.keys.remove(at);
            return;
        };
        child.remove(key);
        let Some(&largest) = child.keys.last() else {
            self.remove_child(at);
            return;
        };
        self.keys[at] = largest;
        self.sizes[at] -= 1;
        let pair = self.children.get(at..at + 2);
        if pair.is_some_and(|pair| pair[0].keys.len() + pair[1].keys.len() <= MOST_ENTRIES / 2) {
            self.merge(at);
        }
    }

    fn split(&mut self, at: usize) {
        fn upper_half<T>(entries: &mut Vec<T>) -> Vec<T> {
            entries.split_off(entries.len() / 2)
        }
        let mut lower = self.remove_child(at);
        let TreeNode { keys, sizes, children } = &mut lower;
        let upper = TreeNode {
            keys: upper_half(keys),
            sizes: upper_half(sizes),
            children: upper_half(children),
        };
        self.insert_child(at, upper);
        self.insert_child(at, lower);
    }

    fn merge(&mut self, at: usize) {
        let mut lower = self.remove_child(at);
        let upper = self.remove_child(at);
        lower.keys.extend(upper.keys);
        lower.sizes.extend(upper.sizes);
        lower.children.extend(upper.children);
        self.insert_child(at, lower);
    }

    fn insert_child(&mut self, at: usize, child: TreeNode) {
        self.keys.insert(at, child.keys[child.keys.len() - 1]);
        self.sizes.insert(at, child.size_of_first(child.keys.len()));
        self.children.insert(at, child);
    }

    fn remove_child(&mut self, at: usize) -> TreeNode {
        self.keys.remove(at);
        self.sizes.remove(at);
        self.children.remove(at)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn counts_as_a_sorted_list_does(
            noise in prop::collection::vec(any::<u64>(), 12_000),
            (spread, trend) in (prop::sample::select(&[1, 7, 1 << 40][..]), -1..=1i64),
            window in prop::sample::select(&[1, 70, 6000][..]),
        ) {
            let key = |at: usize| (trend * at as i64) as f64 + (noise[at] % spread) as f64;
            let (mut set, mut list) = (CountedSet::default(), Vec::new());
            // The window slides in and out again, so the tree grows, turns over and empties.
            for at in 0..noise.len() + window {
                if at < noise.len() {
                    set.insert(key(at));
                    list.insert(list.partition_point(|&other| other < key(at)), key(at));
                }
                if let Some(expired) = at.checked_sub(window).map(key) {
                    set.remove(expired);
                    list.remove(list.partition_point(|&other| other < expired));
                }
                for limit in [key(at % noise.len()), key(at / 2), f64::MAX] {
                    prop_assert_eq!(set.count_up_to(limit), list.partition_point(|&key| key <= limit));
                }
            }
        }
    }
}
