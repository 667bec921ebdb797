//! Theorem 6: the best tree for equal weights under the linear cost.

use super::shape::Shape;

/// Takes the largest complete ternary tree that fits, turns its leaves into pairs, and then the
/// pairs into triples, until there are `leaves` of them. There are at least three.
pub(super) fn build(leaves: usize) -> Shape {
    let mut shape = Shape::flat(0);
    let mut slots = vec![0; 3];
    while slots.len() * 3 <= leaves {
        slots = slots
            .iter()
            .flat_map(|&parent| [shape.add_category(parent); 3])
            .collect();
    }
    let each = leaves / slots.len();
    let larger = leaves % slots.len();
    for (index, &parent) in slots.iter().enumerate() {
        let size = each + usize::from(index < larger);
        let holder = if size == 1 {
            parent
        } else {
            shape.add_category(parent)
        };
        shape.leaves.extend(std::iter::repeat_n(holder, size));
    }
    shape
}

pub(super) fn total(leaves: u32) -> u64 {
    let n = u64::from(leaves);
    if n < 2 {
        return n;
    }
    let k = u64::from(n.ilog(3));
    let complete = 3_u64.pow(n.ilog(3));
    if n <= 2 * complete {
        3 * n * k + 4 * (n - complete)
    } else {
        9 * (k + 1) * complete - (3 * complete - n) * (3 * (k + 1) + 2)
    }
}
