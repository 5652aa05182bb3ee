//! Matching labelled values, and directions, to the objectives by name.

use std::borrow::Cow;

use crate::points::PerObjective;
use crate::support::{Error, Label};

/// Which objectives are maximised, told by their names.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MaximizeByName {
    /// Those with these names.
    Listed(Vec<Label>),
    /// Those whose flag is true. Values without labels are taken to be in this order.
    Flagged(Vec<(Label, bool)>),
}

/// The names of the objectives, to which all labelled values are matched.
///
/// The first labels that it meets become the names. The labels 0, 1, 2 and so on, which a data
/// frame has if it was given none, are matched like any others, but give way to real names.
///
/// ```
/// use pareto_archive::{MaximizeByName, Names};
///
/// let mut names = Names::new(["cost", "gain"]);
/// let matching = names.matching("the reference", &["gain".into(), "cost".into()])?;
/// assert_eq!(*matching.arranged(&[0.0, 9.0]), [9.0, 0.0]);
/// let (flags, _) = names.maximized(&MaximizeByName::Listed(vec!["gain".into()]))?;
/// assert_eq!(flags, [false, true].into());
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Names(Vec<Label>);

/// How values with some labels come under the [`Names`].
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Matching {
    /// For each name, the position of its value. It is `None` if the values stay as they are.
    pub order: Option<Vec<usize>>,
    /// Set if the labels are other than the names, so that the values go by position. That may not
    /// be what was meant, so the caller should warn of this or return it.
    pub mismatch: Option<Error>,
}

impl Matching {
    /// One or more rows, each in the order of the names.
    pub fn arranged<'a, T: Copy>(&self, rows: &'a [T]) -> Cow<'a, [T]> {
        match &self.order {
            // Rows of another length are left for the call that takes them to refuse.
            Some(order) if rows.len().is_multiple_of(order.len()) => {
                rows.chunks(order.len()).flat_map(|row| order.iter().map(|&at| row[at])).collect()
            }
            _ => rows.into(),
        }
    }
}

impl Names {
    /// These names, in the order of the objectives.
    pub fn new(names: impl IntoIterator<Item = impl Into<Label>>) -> Self {
        Self(names.into_iter().map(Into::into).collect())
    }

    /// The names. There are none until some labels have been met.
    pub fn labels(&self) -> &[Label] {
        &self.0
    }

    /// Whether there are none, or only 0, 1, 2 and so on.
    pub fn are_positions(&self) -> bool {
        are_positions(&self.0)
    }

    /// Matches the labels of an argument called `name`. Values with no labels go by position.
    ///
    /// # Errors
    ///
    /// [`Error::OtherLabels`], if there are more or fewer labels than names.
    pub fn matching(&mut self, name: &str, labels: &[Label]) -> Result<Matching, Error> {
        if labels.is_empty() || labels == self.0 {
            return Ok(Matching::default());
        }
        if let Some(order) = order_of(labels, &self.0) {
            return Ok(Matching { order: Some(order), mismatch: None });
        }
        let other_labels =
            Error::OtherLabels { name: name.into(), labels: labels.into(), names: self.0.clone() };
        if !self.0.is_empty() && labels.len() != self.0.len() {
            return Err(other_labels);
        }
        if self.are_positions() {
            self.0 = labels.into();
            return Ok(Matching::default());
        }
        Ok(Matching { order: None, mismatch: (!are_positions(labels)).then_some(other_labels) })
    }

    /// A flag for each objective, and the [`mismatch`](Matching::mismatch) of flags that had other
    /// labels. An objective that `maximize` does not mention is minimised.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownName`], if `maximize` names something that is not an objective.
    pub fn maximized(
        &mut self,
        maximize: &MaximizeByName,
    ) -> Result<(PerObjective<bool>, Option<Error>), Error> {
        let (labels, flags): (Vec<Label>, Vec<bool>) = match maximize {
            MaximizeByName::Listed(labels) => labels.iter().map(|l| (l.clone(), true)).unzip(),
            MaximizeByName::Flagged(pairs) => pairs.iter().cloned().unzip(),
        };
        let Some(unknown) = labels.iter().find(|label| !self.0.contains(label)) else {
            let flag = |name| labels.iter().zip(&flags).any(|(label, &up)| up && label == name);
            let each: Vec<bool> = self.0.iter().map(flag).collect();
            return Ok((if each.is_empty() { false.into() } else { each.into() }, None));
        };
        let may_be_all = self.0.is_empty() || labels.len() == self.0.len();
        if matches!(maximize, MaximizeByName::Flagged(_)) && may_be_all {
            return Ok((flags.into(), self.matching("maximize", &labels)?.mismatch));
        }
        let names = if self.are_positions() { Vec::new() } else { self.0.clone() };
        Err(Error::UnknownName { label: unknown.clone(), names })
    }
}

fn are_positions(labels: &[Label]) -> bool {
    labels.iter().zip(0..).all(|(label, position)| *label == Label::Whole(position))
}

/// Where each name is among the labels, if they pair off one to one.
fn order_of(labels: &[Label], names: &[Label]) -> Option<Vec<usize>> {
    let place = |name| labels.iter().position(|label| label == name);
    let order: Vec<usize> = names.iter().map(place).collect::<Option<_>>()?;
    (names.len() == labels.len() && (0..labels.len()).all(|at| order.contains(&at)))
        .then_some(order)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(names: &[&str]) -> Vec<Label> {
        Names::new(names.iter().copied()).0
    }

    #[test]
    fn labels_go_by_name_and_others_by_position() {
        let mut names = Names::new([Label::Whole(0), Label::Real(1.0), Label::Whole(2)]);
        assert!(names.are_positions());
        assert!(names.matching("a", &labels(&["x", "y", "z"])).unwrap().order.is_none());
        let turned = names.matching("b", &labels(&["y", "z", "x"])).unwrap();
        assert_eq!(*turned.arranged(&[2, 3, 1, 5, 6, 4]), [1, 2, 3, 4, 5, 6]);
        for other in [["y", "x", "w"], ["x", "x", "y"]] {
            let matching = names.matching("c", &labels(&other)).unwrap();
            assert!(matching.order.is_none() && matching.mismatch.is_some());
        }
        assert!(matches!(names.matching("d", &labels(&["x"])), Err(Error::OtherLabels { .. })));
        assert_eq!(names, Names::new(["x", "y", "z"]));
    }

    #[test]
    fn an_objective_that_is_not_mentioned_is_minimised() {
        let mut names = Names::new(["x", "y", "z"]);
        let flagged = |name: &str| MaximizeByName::Flagged(vec![(name.into(), true)]);
        assert_eq!(names.maximized(&flagged("y")).unwrap().0, [false, true, false].into());
        assert!(matches!(names.maximized(&flagged("w")), Err(Error::UnknownName { .. })));
    }
}
