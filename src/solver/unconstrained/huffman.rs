//! Huffman's algorithm: the best tree when no degree above two is needed.

use super::shape::Shape;

/// `weights` are in descending order, and there are at least two.
pub(super) fn build(weights: &[f64]) -> Shape {
    let merges = weights.len() - 1;
    let mut shape = Shape {
        leaves: vec![0; weights.len()],
        categories: vec![None; merges],
    };
    // Merged weights come out in ascending order, so two queues do the work of a heap.
    let mut merged: Vec<f64> = Vec::with_capacity(merges);
    let mut leaves_left = weights.len();
    let mut merges_used = 0;
    for category in (0..merges).rev() {
        let mut sum = 0.0;
        for _ in 0..2 {
            if leaves_left > 0
                && merged
                    .get(merges_used)
                    .is_none_or(|&next| weights[leaves_left - 1] <= next)
            {
                leaves_left -= 1;
                shape.leaves[leaves_left] = category;
                sum += weights[leaves_left];
            } else {
                shape.categories[merges - 1 - merges_used] = Some(category);
                sum += merged[merges_used];
                merges_used += 1;
            }
        }
        merged.push(sum);
    }
    shape
}
