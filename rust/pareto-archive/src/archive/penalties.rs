//! Noticing that a distant value, such as the penalty of a failed evaluation, has set a rule's scale.

use super::Archive;
use crate::contract::report;
use crate::points::Points;
use crate::points::distant::oriented_usual_worst;
use crate::points::space::extent;

impl<P> Archive<P> {
    /// An objective in which the rule's scale reaches out to a [distant](crate::usual_worst) value,
    /// and that value. The rule then tells the other points apart poorly.
    ///
    /// `offers` is a sample of the points that were offered, row after row, and may be empty. It shows
    /// what is usual, which the few members under a coarse scale may not. The cost is O(n).
    pub fn distant_scale(&self, offers: &[f64]) -> Option<(usize, f64)> {
        let (rule, space, members) = (self.rule(), &self.engine.space, &self.engine.members);
        let capacity = rule.capacity().filter(|_| !self.is_empty())?;
        let (state, width) = (rule.state(), space.n_objectives());
        let given = space.oriented(&state.require::<Vec<f64>>(report::SCALED_TO).ok()?);
        // Only an epsilon matters while there is room. Any other scale is set anew once it is full.
        if members.len() < capacity && state.require::<Vec<f64>>("epsilon").is_err() {
            return None;
        }
        let end = if given.len() == width { given } else { extent(members.points(), width).1 };
        let mut values = space.oriented(&offers[..offers.len() / width * width]);
        values.extend(members.points().flatten().chain(&end));
        let usual = oriented_usual_worst(Points::trusted(&values, width));
        let objective = (0..width).find(|&at| end[at] > usual[at])?;
        Some((objective, space.oriented(&end)[objective]))
    }
}
